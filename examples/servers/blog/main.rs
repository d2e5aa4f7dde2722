//! A blog on resourceful-server, in SQLite or PostgreSQL: `cargo run --example blog -- --help`

mod database;
mod models;

use resourceful::{Api, Format, Paging};
use resourceful_server::{Database, Rules, Server, Service, StartError, Stored};

use crate::models::{Article, Comment, Person, Tag};

const USAGE: &str = "\
usage: blog [--port N] [--database URL] [--empty] [--cursors] [--format NAME]
            [--bare-filters] [--echo-query] [--numeric-errors]

URL is sqlite:FILE or postgres://…; the default is SQLite in memory.
NAME is jsonapi, flat, classic, jsend or jarspec.";

async fn start<DB: Database>(api: Api, pool: sqlx::Pool<DB>) -> Result<Service, StartError>
where
    Person: Stored<DB>,
    Article: Stored<DB>,
    Comment: Stored<DB>,
    Tag: Stored<DB>,
{
    let server = Server::new(api, pool)
        .title("Blog", "1.0.0")
        .resource::<Person>(Rules::public)
        .resource::<Article>(Rules::public)
        .resource::<Comment>(Rules::public)
        .resource::<Tag>(Rules::public);
    server.start().await
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = pico_args::Arguments::from_env();
    let port = arguments.opt_value_from_str("--port")?.unwrap_or(3000);
    let url: Option<String> = arguments.opt_value_from_str("--database")?;
    let format = arguments.opt_value_from_fn("--format", |name| Format::from_name(name).ok_or("no such format"))?;
    let (samples, help) = (!arguments.contains("--empty"), arguments.contains("--help"));
    let cursors = arguments.contains("--cursors");
    let api = Api::new()
        .format(format.unwrap_or_default())
        .paging(if cursors { Paging::Cursor } else { Paging::Number })
        .bare_filters(arguments.contains("--bare-filters"))
        .echo_query(arguments.contains("--echo-query"))
        .numeric_errors(arguments.contains("--numeric-errors"))
        .relationship_links(true);
    if help || !arguments.finish().is_empty() {
        eprintln!("{USAGE}");
        std::process::exit(if help { 0 } else { 2 });
    }

    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    let base_url = format!("http://{}", listener.local_addr()?);
    let (api, url) = (api.base_url(&base_url), url.as_deref().unwrap_or(database::IN_MEMORY));
    let service = if url.starts_with("sqlite:") {
        start(api, database::sqlite(url, samples).await?).await?
    } else {
        start(api, database::postgres(url, samples).await?).await?
    };
    println!("listening on {base_url}");
    Ok(axum::serve(listener, axum::Router::new().fallback_service(service)).await?)
}
