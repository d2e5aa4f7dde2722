//! A blog on axum and sqlx, in SQLite or PostgreSQL.
//!
//! `cargo run --example blog -- --help`

mod database;
mod models;
mod operations;
mod routes;

use std::net::Ipv4Addr;

use axum::response::Response;
use resourceful::{Api, Format, Paging, atomic, axum08};

use crate::database::Database;
use crate::routes::App;

const USAGE: &str = "\
usage: blog [--port N] [--database URL] [--empty] [--cursors] [--format NAME]
            [--bare-filters] [--echo-query] [--numeric-errors]

URL is sqlite:FILE or postgres://…; the default is SQLite in memory.
NAME is jsonapi, flat, classic, jsend or jarspec.";

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = pico_args::Arguments::from_env();
    let port = arguments.opt_value_from_str("--port")?.unwrap_or(3000);
    let url: Option<String> = arguments.opt_value_from_str("--database")?;
    let format = arguments.opt_value_from_fn("--format", |name| Format::from_name(name).ok_or("no such format"))?;
    let (samples, help) = (!arguments.contains("--empty"), arguments.contains("--help"));
    let api = Api::new()
        .format(format.unwrap_or_default())
        .paging(if arguments.contains("--cursors") {
            Paging::Cursor
        } else {
            Paging::Number
        })
        .bare_filters(arguments.contains("--bare-filters"))
        .echo_query(arguments.contains("--echo-query"))
        .numeric_errors(arguments.contains("--numeric-errors"))
        .relationship_links(true)
        .extension(atomic::URI);
    if help || !arguments.finish().is_empty() {
        eprintln!("{USAGE}");
        std::process::exit(if help { 0 } else { 2 });
    }

    let database = Database::open(url.as_deref().unwrap_or(database::IN_MEMORY), samples).await?;
    let listener = tokio::net::TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await?;
    let base_url = format!("http://{}", listener.local_addr()?);
    let api = api.base_url(&base_url);
    let app = axum08::middleware(routes::all(&api), App { api, database }).layer(axum::middleware::map_response(log));
    println!("listening on {base_url}");
    Ok(axum::serve(listener, app).await?)
}

/// A client never sees the cause of a 5xx, so the log must.
async fn log(response: Response) -> Response {
    if let Some(error) = response.extensions().get::<resourceful::Error>()
        && error.status().is_server_error()
    {
        eprintln!("{error:?}");
    }
    response
}
