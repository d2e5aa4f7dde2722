//! The notes on Rocket.

use notes::{NewNote, Note, User};
use resourceful::http::{Body, Response};
use resourceful::{Api, Document, Query, Result, rocket05};
use resourceful_server::Service;
use rocket::config::{Config, LogLevel};
use rocket::fairing::AdHoc;
use rocket::{Build, Rocket, post, routes};

#[post("/preview", data = "<new>")]
fn preview(query: Query<Note>, new: Body<NewNote>) -> Result<Response> {
    Document::one(&Note::draft(new.0)?).query(&query).to_response()
}

fn app(server: Service<User>) -> Rocket<Build> {
    rocket::build()
        .attach(rocket05::fairing("/", Api::new()))
        .mount("/", routes![preview])
        .mount("/v1", rocket05::service::<User>(server))
}

#[rocket::main]
async fn main() -> notes::Exit {
    let config = Config {
        port: notes::port()?,
        log_level: LogLevel::Off,
        ..Config::default()
    };
    let announce = AdHoc::on_liftoff("Announce", |rocket| {
        let Config { address, port, .. } = rocket.config();
        Box::pin(async move { println!("listening on http://{address}:{port}") })
    });

    let app = app(notes::server().await?);
    app.configure(config).attach(announce).launch().await?;
    Ok(())
}
