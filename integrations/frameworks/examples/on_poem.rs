//! The notes on poem.

use notes::User;
use poem::endpoint::{TowerCompatExt, make};
use poem::http::StatusCode;
use poem::listener::TcpAcceptor;
use poem::{Body, EndpointExt, IntoResponse, Request, Response, Route, post};
use resourceful::Api;
use resourceful_server::Service;

async fn preview(request: Request) -> Response {
    let response = Api::new().answer(request.into(), notes::preview).await;
    let (head, body) = http::Response::<Body>::from(response).into_parts();
    let mut response = (head.status, head.headers, body).into_response();
    *response.extensions_mut() = head.extensions;
    response
}

/// `nest` takes its prefix off the path, and links need all of it.
async fn whole_path(mut request: Request) -> poem::Result<Request> {
    *request.uri_mut() = request.original_uri().clone();
    Ok(request)
}

async fn authenticate(mut request: Request) -> poem::Result<Request> {
    let user = User::log_in(request.header("authorization")).ok_or(StatusCode::UNAUTHORIZED)?;
    request.extensions_mut().insert(user);
    Ok(request)
}

fn app(server: Service<User>) -> Route {
    Route::new()
        .at("/preview", post(make(preview).before(whole_path)))
        .nest("/v1", server.compat().before(whole_path).before(authenticate))
}

#[tokio::main]
async fn main() -> notes::Exit {
    let app = app(notes::server().await?);
    let acceptor = TcpAcceptor::from_tokio(notes::listen().await?)?;
    Ok(poem::Server::new_with_acceptor(acceptor).run(app).await?)
}
