//! The suite's application on Rocket.

use std::sync::mpsc;
use std::thread;

use resourceful::atomic::Operations;
use resourceful::http::{Body, Id, Ids, RawBody, Response};
use resourceful::{Api, Error, Query, Result, rocket05};
use rocket::config::{Config, LogLevel, Shutdown};
use rocket::fairing::AdHoc;
use rocket::http::{ContentType, Header, Status};
use rocket::request::{FromRequest, Outcome, Request};
use rocket::{Build, Responder, Rocket, Route, delete, get, patch, post, put, routes};
use tokio::sync::oneshot;

use super::app::{self, Flag, NewShip, Ship, ShipPatch};
pub use super::harness::{Layout, Server};
use super::harness::{cause, narrowing};

/// Rocket forwards a request whose parameter does not parse, and keeps only a 422.
pub const EXPLAINS_PARAMETERS: bool = false;

pub fn both(api: Api, test: impl Fn(&Server)) {
    both_in(Layout::Wrapped, api, test);
}

pub fn both_in(layout: Layout, api: Api, test: impl Fn(&Server)) {
    let outer_request = AdHoc::on_request("Outer", |request, _| {
        if let Some(header) = request.headers().get_one("x-outer") {
            rocket05::narrow(request, narrowing(header.as_bytes()));
        }
        Box::pin(async {})
    });
    let inner_response = AdHoc::on_response("Inner", |_, response| {
        response.adjoin_raw_header("vary", "Origin");
        Box::pin(async {})
    });
    let outer_response = AdHoc::on_response("Outer", |request, response| {
        // A catcher's page has several lines.
        if let Some(cause) = cause(rocket05::error(request).as_ref()) {
            response.set_raw_header(
                "x-cause",
                cause.replace(|it: char| !it.is_ascii() || it.is_control(), " "),
            );
        }
        Box::pin(async {})
    });

    let app = rocket::build()
        .attach(outer_request)
        .attach(inner_response)
        .mount("/v1", all());
    let app = match layout {
        Layout::Wrapped => app.mount("/", all()).attach(rocket05::fairing("/", api)),
        Layout::Nested => app.attach(rocket05::fairing("/v1", api)),
        Layout::Bare => app.mount("/", all()).manage(api).register("/", [rocket05::catcher()]),
    };
    println!("on Rocket, {layout:?}");
    test(&launch(app.attach(outer_response)));
}

/// Serves on a free port of loopback.
pub fn launch(app: Rocket<Build>) -> Server {
    let config = Config {
        port: 0,
        log_level: LogLevel::Off,
        shutdown: Shutdown {
            ctrlc: false,
            signals: Default::default(),
            ..Shutdown::default()
        },
        ..Config::default()
    };
    let ((announce, announced), (running, stopped)) = (mpsc::channel(), oneshot::channel());
    let announce = AdHoc::on_liftoff("Announce", move |rocket| {
        announce.send((rocket.config().address, rocket.config().port)).unwrap();
        Box::pin(async {})
    });

    thread::spawn(move || {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime.unwrap().block_on(async {
            tokio::select! {
                ended = app.configure(config).attach(announce).launch() => panic!("{ended:?}"),
                _ = stopped => {}
            }
        });
    });
    Server::at(announced.recv().unwrap().into(), running)
}

/// What is a layer inside the middleware elsewhere is a guard here.
struct Inner;

#[rocket::async_trait]
impl<'r> FromRequest<'r> for Inner {
    type Error = Error;

    async fn from_request(request: &'r Request<'_>) -> Outcome<Self, Error> {
        match request.headers().get_one("x-inner") {
            Some("refuse") => return rocket05::refuse(request, Error::forbidden("Keep out.")),
            Some(header) => rocket05::narrow(request, narrowing(header.as_bytes())),
            None => {}
        }
        Outcome::Success(Self)
    }
}

/// Declares a route that passes `Inner`, and then calls the suite's handler with its own arguments.
macro_rules! handlers {
    ($(#[$route:meta] $name:ident = $handler:ident($($argument:ident: $ty:ty),*) -> $answer:ty;)*) => {
        $(
            #[$route]
            async fn $name(_inner: Inner, $($argument: $ty),*) -> $answer {
                app::$handler($($argument),*).await
            }
        )*

        fn all() -> Vec<Route> {
            routes![$($name,)* number, own_204, own_429, own_502, description]
        }
    };
}

handlers! {
    #[get("/ships")] list = list(query: Query<Ship>) -> Result<Response>;
    #[post("/ships", data = "<new>")] create = create(query: Query<Ship>, new: Body<NewShip>) -> Result<Response>;
    #[get("/ships/<_>")] show = show(id: Id<Ship>, query: Query<Ship>) -> Result<Response>;
    #[patch("/ships/<_>", data = "<patch>")]
    update = update(id: Id<Ship>, query: Query<Ship>, patch: Body<ShipPatch>) -> Result<Response>;
    #[put("/ships/<_>", data = "<bytes>")] replace = replace(api: Api, id: Id<Ship>, bytes: RawBody) -> Result<Response>;
    #[delete("/ships/<_>")] remove = delete(api: Api, id: Id<Ship>) -> Result<Response>;
    #[post("/ships/<_>/refit")] refit = defer(api: Api) -> Result<Response>;
    #[get("/flags/<_>")] flags = flags(api: Api, ids: Ids<Flag>) -> Result<Response>;
    #[get("/misnamed/<_..>")] misnamed = show(id: Id<Ship>, query: Query<Ship>) -> Result<Response>;
    #[post("/operations", data = "<batch>")] operate = operate(batch: Operations) -> Result<Response>;
    #[get("/flagship")] flagship = flagship(query: Query<Ship>) -> Result<Response>;
    #[get("/careless")] careless = careless() -> Result<Response>;
    #[get("/broken")] broken = broken() -> Result<Response>;
    #[get("/locked")] locked = locked() -> Response;
    #[get("/ships.csv")] csv = csv(query: Query<Ship>) -> Result<String>;
}

#[get("/number/<number>")]
fn number(number: u8) -> String {
    number.to_string()
}

#[post("/own/204")]
fn own_204() -> Status {
    Status::NoContent
}

#[derive(Responder)]
#[response(status = 429)]
struct SlowDown(&'static str, Header<'static>);

#[get("/own/429")]
fn own_429() -> SlowDown {
    SlowDown("Slow down.", Header::new("retry-after", "5"))
}

#[get("/own/502")]
fn own_502() -> (Status, &'static str) {
    (Status::BadGateway, "the password is wrong")
}

#[get("/openapi.json")]
fn description(_api: Api) -> (ContentType, &'static str) {
    (ContentType::JSON, "{}")
}
