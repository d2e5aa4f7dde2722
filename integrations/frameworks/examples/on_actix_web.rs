//! The notes on actix-web.

use actix_web::middleware::from_fn;
use actix_web::{App, HttpServer, web};
use notes::{NewNote, Note, User};
use resourceful::http::{Body, Response};
use resourceful::{Document, Query, Result, actix_web4};
use resourceful_server::Service;

async fn preview(query: Query<Note>, Body(new): Body<NewNote>) -> Result<Response> {
    Document::one(&Note::draft(new)?).query(&query).to_response()
}

fn routes(config: &mut web::ServiceConfig, server: Service<User>) {
    let own = web::resource("/preview").post(preview);
    config.service(own.wrap(from_fn(actix_web4::middleware)));
    config.service(web::scope("/v1").default_service(actix_web4::service::<User>(server)));
}

#[tokio::main]
async fn main() -> notes::Exit {
    let server = notes::server().await?;
    let app = move || App::new().configure(|config| routes(config, server.clone()));
    Ok(HttpServer::new(app)
        .listen(notes::listen().await?.into_std()?)?
        .run()
        .await?)
}
