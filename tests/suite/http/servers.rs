//! The same application on axum and on actix-web. Rocket's is in `integrations/frameworks`.

use std::net::TcpListener;
use std::thread;

use actix_web::body::MessageBody;
use actix_web::dev::{ServiceFactory, ServiceRequest, ServiceResponse};
use resourceful::{Api, Error};
use tokio::sync::oneshot;

use super::app;
pub use super::harness::{Layout, Server};
use super::harness::{cause, narrowing};

impl Server {
    fn start(serve: impl FnOnce(TcpListener, oneshot::Receiver<()>) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (address, (running, stopped)) = (listener.local_addr().unwrap(), oneshot::channel());
        thread::spawn(move || serve(listener, stopped));
        Self::at(address, running)
    }

    pub fn axum(router: axum::Router) -> Self {
        Self::start(|listener, stopped| {
            listener.set_nonblocking(true).unwrap();
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            runtime.unwrap().block_on(async {
                let server = axum::serve(tokio::net::TcpListener::from_std(listener).unwrap(), router);
                server
                    .with_graceful_shutdown(async { _ = stopped.await })
                    .await
                    .unwrap();
            });
        })
    }

    pub fn actix_web<T, B>(app: impl Fn() -> actix_web::App<T> + Clone + Send + 'static) -> Self
    where
        T: ServiceFactory<
                ServiceRequest,
                Config = (),
                Response = ServiceResponse<B>,
                Error = actix_web::Error,
                InitError = (),
            > + 'static,
        B: MessageBody + 'static,
    {
        Self::start(|listener, stopped| {
            actix_web::rt::System::new().block_on(async {
                let server = actix_web::HttpServer::new(app)
                    .workers(1)
                    .shutdown_signal(async { _ = stopped.await });
                server.listen(listener).unwrap().run().await.unwrap();
            });
        })
    }
}

/// Whether the framework says why a path's parameter does not parse.
pub const EXPLAINS_PARAMETERS: bool = true;

/// Runs `test` against each adapter.
pub fn both(api: Api, test: impl Fn(&Server)) {
    both_in(Layout::Wrapped, api, test);
}

pub fn both_in(layout: Layout, api: Api, test: impl Fn(&Server)) {
    println!("on axum, {layout:?}");
    test(&on_axum(layout, api.clone()));
    println!("on actix-web, {layout:?}");
    test(&on_actix_web(layout, api));
}

fn on_axum(layout: Layout, api: Api) -> Server {
    use axum::extract::{Path, Request};
    use axum::http::StatusCode;
    use axum::middleware::{Next, from_fn};
    use axum::response::{IntoResponse, Response};
    use axum::routing::{get, post};
    use axum::{Extension, Router};
    use resourceful::axum08::{middleware, narrow};

    async fn inner(mut request: Request, next: Next) -> Response {
        if let Some(header) = request.headers().get("x-inner").cloned() {
            if header == "refuse" {
                return Error::forbidden("Keep out.").into_response();
            }
            narrow(&mut request, narrowing(header.as_bytes()));
        }
        let mut response = next.run(request).await;
        response.headers_mut().append("vary", "Origin".parse().unwrap());
        response
    }

    async fn outer(mut request: Request, next: Next) -> Response {
        if let Some(header) = request.headers().get("x-outer").cloned() {
            narrow(&mut request, narrowing(header.as_bytes()));
        }
        let mut response = next.run(request).await;
        if let Some(cause) = cause(response.extensions().get()) {
            response.headers_mut().insert("x-cause", cause.parse().unwrap());
        }
        response
    }

    fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
        Router::new()
            .route("/ships", get(app::list).post(app::create))
            .route(
                "/ships/{id}",
                get(app::show).patch(app::update).put(app::replace).delete(app::delete),
            )
            .route("/ships/{id}/refit", post(app::defer))
            .route("/flags/{id}", get(app::flags))
            .route("/misnamed/{key}", get(app::show))
            .route("/operations", post(app::operate))
            .route("/flagship", get(app::flagship))
            .route("/careless", get(app::careless))
            .route("/broken", get(app::broken))
            .route("/locked", get(app::locked))
            .route("/ships.csv", get(app::csv))
            .route(
                "/number/{number}",
                get(async |Path(number): Path<u8>| number.to_string()),
            )
            .route("/own/204", post(async || StatusCode::NO_CONTENT))
            .route(
                "/own/429",
                get(async || (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "5")], "Slow down.")),
            )
            .route(
                "/own/502",
                get(async || (StatusCode::BAD_GATEWAY, "the password is wrong")),
            )
            .route(
                "/openapi.json",
                get(async |_: Api| ([("content-type", "application/json")], "{}")),
            )
            .layer(from_fn(inner))
    }

    let router = match layout {
        Layout::Wrapped => middleware(routes().nest("/v1", routes()), api),
        Layout::Nested => Router::new().nest("/v1", middleware(routes(), api)),
        Layout::Bare => routes().nest("/v1", routes()).layer(Extension(api)),
    };
    Server::axum(router.layer(from_fn(outer)))
}

fn on_actix_web(layout: Layout, api: Api) -> Server {
    use actix_web::http::header::{HeaderName, VARY};
    use actix_web::middleware::{Condition, Next, from_fn};
    use actix_web::web::{Data, Path, ServiceConfig, resource, scope};
    use actix_web::{App, HttpResponse, Result};
    use resourceful::actix_web4::{middleware, narrow};

    async fn inner(request: ServiceRequest, next: Next<impl MessageBody>) -> Result<ServiceResponse<impl MessageBody>> {
        if let Some(header) = request.headers().get("x-inner") {
            if header == "refuse" {
                return Err(Error::forbidden("Keep out.").into());
            }
            narrow(&request, narrowing(header.as_bytes()));
        }
        let mut response = next.call(request).await?;
        response.headers_mut().append(VARY, "Origin".parse().unwrap());
        Ok(response)
    }

    async fn outer(request: ServiceRequest, next: Next<impl MessageBody>) -> Result<ServiceResponse<impl MessageBody>> {
        if let Some(header) = request.headers().get("x-outer") {
            narrow(&request, narrowing(header.as_bytes()));
        }
        let mut response = next.call(request).await?;
        let cause = cause(response.response().extensions().get());
        if let Some(cause) = cause {
            response
                .headers_mut()
                .insert(HeaderName::from_static("x-cause"), cause.parse().unwrap());
        }
        Ok(response)
    }

    fn routes(config: &mut ServiceConfig) {
        let slow_down = async || {
            HttpResponse::TooManyRequests()
                .insert_header(("retry-after", "5"))
                .body("Slow down.")
        };
        config
            .service(resource("/ships").get(app::list).post(app::create))
            .service(
                resource("/ships/{id}")
                    .get(app::show)
                    .patch(app::update)
                    .put(app::replace)
                    .delete(app::delete),
            )
            .service(resource("/ships/{id}/refit").post(app::defer))
            .service(resource("/flags/{id}").get(app::flags))
            .service(resource("/misnamed/{key}").get(app::show))
            .service(resource("/operations").post(app::operate))
            .service(resource("/flagship").get(app::flagship))
            .service(resource("/careless").get(app::careless))
            .service(resource("/broken").get(app::broken))
            .service(resource("/locked").get(app::locked))
            .service(resource("/ships.csv").get(app::csv))
            .service(resource("/number/{number}").get(async |number: Path<u8>| number.to_string()))
            .service(resource("/own/204").post(HttpResponse::NoContent))
            .service(resource("/own/429").get(slow_down))
            .service(resource("/own/502").get(async || HttpResponse::BadGateway().body("the password is wrong")))
            .service(resource("/openapi.json").get(async |_: Api| HttpResponse::Ok().json(serde_json::json!({}))));
    }

    let app = move || {
        let (app, v1) = (App::new(), scope("/v1"));
        let (app, v1) = match layout {
            Layout::Nested => (app, v1.app_data(api.clone())),
            _ => (app.app_data(Data::new(api.clone())), v1),
        };
        let is_nested = matches!(layout, Layout::Nested);
        app.service(
            v1.configure(routes)
                .wrap(from_fn(inner))
                .wrap(Condition::new(is_nested, from_fn(middleware))),
        )
        .service(scope("").configure(routes).wrap(from_fn(inner)))
        .wrap(Condition::new(matches!(layout, Layout::Wrapped), from_fn(middleware)))
        .wrap(from_fn(outer))
    };
    Server::actix_web(app)
}
