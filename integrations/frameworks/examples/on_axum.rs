//! The notes on axum.

use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::map_request;
use axum::routing::{Router, post};
use notes::{NewNote, Note, User};
use resourceful::http::{Body, Response};
use resourceful::{Api, Document, Query, Result, axum08};
use resourceful_server::Service;

async fn preview(query: Query<Note>, Body(new): Body<NewNote>) -> Result<Response> {
    Document::one(&Note::draft(new)?).query(&query).to_response()
}

async fn authenticate(mut request: Request) -> Result<Request, StatusCode> {
    let user = User::log_in(request.headers().get("authorization")).ok_or(StatusCode::UNAUTHORIZED)?;
    request.extensions_mut().insert(user);
    Ok(request)
}

fn app(server: Service<User>) -> Router {
    let own = axum08::middleware(Router::new().route("/preview", post(preview)), Api::new());
    let mounted = Router::new().nest_service("/v1", server);
    own.merge(mounted.route_layer(map_request(authenticate)))
}

#[tokio::main]
async fn main() -> notes::Exit {
    let app = app(notes::server().await?);
    Ok(axum::serve(notes::listen().await?, app).await?)
}
