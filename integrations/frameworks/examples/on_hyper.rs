//! The notes on plain hyper.

use std::convert::Infallible;

use http::{Method, Request, Response};
use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use notes::User;
use resourceful::{Api, Error};
use resourceful_server::Service;

async fn route(server: Service<User>, mut request: Request<Incoming>) -> Response<Full<Bytes>> {
    if request.method() == Method::POST && request.uri().path() == "/preview" {
        return Api::new().answer(request, notes::preview).await.into();
    }
    if !request.uri().path().starts_with("/v1/") {
        return Error::not_found("Try /v1/notes.").to_response().into();
    }

    let Some(user) = User::log_in(request.headers().get("authorization")) else {
        return Error::unauthorized("Log in first.").to_response().into();
    };
    request.extensions_mut().insert(user);
    server.respond(request).await
}

#[tokio::main]
async fn main() -> notes::Exit {
    let (server, listener) = (notes::server().await?, notes::listen().await?);
    loop {
        let (stream, server) = (listener.accept().await?.0, server.clone());
        let service = service_fn(move |request| {
            let response = route(server.clone(), request);
            async { Ok::<_, Infallible>(response.await) }
        });
        tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
    }
}
