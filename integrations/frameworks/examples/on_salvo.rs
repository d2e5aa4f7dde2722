//! The notes on salvo.

use notes::User;
use resourceful::Api;
use resourceful_server::Service;
use salvo::conn::tcp::TcpAcceptor;
use salvo::http::{ReqBody, StatusError};
use salvo::prelude::{FlowCtrl, Request, Response, Router, TowerServiceCompat, handler};

#[handler]
async fn preview(req: &mut Request, res: &mut Response) {
    let mut request = http::Request::new(req.take_body());
    *request.method_mut() = req.method().clone();
    *request.uri_mut() = req.uri().clone();
    *request.headers_mut() = req.headers().clone();

    let response = Api::new().answer(request, notes::preview).await;
    let (head, body) = http::Response::<Vec<u8>>::from(response).into_parts();
    res.status_code(head.status)
        .body(body)
        .headers_mut()
        .extend(head.headers);
    res.extensions.extend(head.extensions);
}

#[handler]
fn authenticate(req: &mut Request, res: &mut Response, ctrl: &mut FlowCtrl) {
    if let Some(user) = User::log_in(req.headers().get("authorization")) {
        req.extensions_mut().insert(user);
    } else {
        res.render(StatusError::unauthorized());
        ctrl.skip_rest();
    }
}

fn app(server: Service<User>) -> Router {
    let mounted = TowerServiceCompat::<ReqBody, _, std::convert::Infallible, _>::compat(server);
    Router::new()
        .push(Router::with_path("preview").post(preview))
        .push(Router::with_path("v1/{**rest}").hoop(authenticate).goal(mounted))
}

#[tokio::main]
async fn main() -> notes::Exit {
    let app = app(notes::server().await?);
    let acceptor = TcpAcceptor::try_from(notes::listen().await?)?;
    Ok(salvo::Server::new(acceptor).try_serve(app).await?)
}
