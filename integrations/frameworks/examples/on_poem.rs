//! The notes on poem.

use notes::User;
use poem::endpoint::{TowerCompatExt, make};
use poem::http::StatusCode;
use poem::listener::TcpAcceptor;
use poem::{Body, EndpointExt, Request, Route, post};
use resourceful::Api;
use resourceful_server::Service;

async fn preview(request: Request) -> (StatusCode, http::HeaderMap, Body) {
    let response = Api::new().answer(request.into(), notes::preview).await;
    let (head, body) = http::Response::from(response).into_parts();
    (head.status, head.headers, body)
}

async fn authenticate(mut request: Request) -> poem::Result<Request> {
    let user = User::log_in(request.header("authorization")).ok_or(StatusCode::UNAUTHORIZED)?;
    request.extensions_mut().insert(user);
    Ok(request)
}

fn app(server: Service<User>) -> Route {
    Route::new()
        .at("/preview", post(make(preview)))
        .nest("/v1", server.compat().before(authenticate))
}

#[tokio::main]
async fn main() -> notes::Exit {
    let app = app(notes::server().await?);
    let acceptor = TcpAcceptor::from_tokio(notes::listen().await?)?;
    Ok(poem::Server::new_with_acceptor(acceptor).run(app).await?)
}
