//! The notes on warp.

use futures_util::TryStreamExt;
use http::{Request, StatusCode};
use http_body::{Body, Frame};
use http_body_util::{BodyExt, StreamBody};
use notes::User;
use resourceful::Api;
use resourceful_server::Service;
use warp::path::FullPath;
use warp::{Filter, Rejection, Reply};

/// warp has no filter for the whole request, so this puts one together.
fn request()
-> impl Filter<Extract = (Request<impl Body<Data: Send, Error = warp::Error> + Send>,), Error = Rejection> + Clone {
    let query = warp::query::raw().or(warp::any().map(String::new)).unify();
    let head = warp::method()
        .and(warp::path::full())
        .and(query)
        .and(warp::header::headers_cloned());

    head.and(warp::body::stream())
        .and_then(async |method, path: FullPath, query, headers, body| {
            let target = Request::builder()
                .method(method)
                .uri(format!("{}?{query}", path.as_str()));
            let body = StreamBody::new(TryStreamExt::map_ok(body, Frame::data));
            let mut request = target.body(body).map_err(|_| warp::reject())?;
            *request.headers_mut() = headers;
            Ok::<_, Rejection>(request)
        })
}

fn app(server: Service<User>) -> impl Filter<Extract = (impl Reply,), Error = Rejection> + Clone {
    let preview = warp::path!("preview")
        .and(warp::post())
        .and(request())
        .then(async |request| http::Response::<Vec<u8>>::from(Api::new().answer(request, notes::preview).await));

    let user = warp::header::optional::<String>("authorization").map(User::log_in);
    let mounted = warp::path("v1")
        .and(user)
        .and(request())
        .and(warp::any().map(move || server.clone()));
    preview.or(mounted.then(serve))
}

async fn serve(
    user: Option<User>,
    mut request: Request<impl Body<Error = warp::Error>>,
    server: Service<User>,
) -> Result<impl Reply, StatusCode> {
    request.extensions_mut().insert(user.ok_or(StatusCode::UNAUTHORIZED)?);
    let (head, body) = server.respond(request).await.into_parts();
    let Ok(body) = body.collect().await;
    Ok(http::Response::from_parts(head, body.to_bytes()))
}

#[tokio::main]
async fn main() -> notes::Exit {
    let app = app(notes::server().await?);
    warp::serve(app).incoming(notes::listen().await?).run().await;
    Ok(())
}
