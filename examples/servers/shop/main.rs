//! A shop with tenants, money and rules, on a PostgreSQL schema that was there first.

mod models;
mod rules;

use resourceful::{Api, Paging};
use resourceful_server::Server;
use sqlx::PgPool;

const USAGE: &str = "\
usage: shop --database postgres://… [--port N] [--empty] [--replica postgres://…] [--pgbouncer postgres://…]

To start a database, with PostgreSQL's programs on the PATH:
    initdb -D shop-data -U shop && pg_ctl -D shop-data -o '-p 5433 -k .' start
    cargo run --example shop -- --database postgres://shop@127.0.0.1:5433/postgres
    curl -H 'X-Tenant: 00000000-0000-0000-0000-000000000001' -H 'X-User: ada' 127.0.0.1:3000/orders";

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = pico_args::Arguments::from_env();
    let port = arguments.opt_value_from_str("--port")?.unwrap_or(3000);
    let url: Option<String> = arguments.opt_value_from_str("--database")?;
    let replica: Option<String> = arguments.opt_value_from_str("--replica")?;
    let pgbouncer: Option<String> = arguments.opt_value_from_str("--pgbouncer")?;
    let (empty, help) = (arguments.contains("--empty"), arguments.contains("--help"));
    let Some(url) = url.filter(|_| !help && arguments.finish().is_empty()) else {
        eprintln!("{USAGE}");
        std::process::exit(if help { 0 } else { 2 });
    };

    let mut pool = PgPool::connect(&url).await?;
    let migrators = [sqlx::migrate!("shop/migrations"), sqlx::migrate!("shop/samples")];
    for mut migrator in migrators.into_iter().take(if empty { 1 } else { 2 }) {
        migrator.set_ignore_missing(true).run(&pool).await?;
    }
    // Migrations need a session of their own, so only requests go through PgBouncer.
    if let Some(url) = &pgbouncer {
        pool = PgPool::connect(url).await?;
    }

    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    let base_url = format!("http://{}", listener.local_addr()?);
    let api = Api::new().base_url(&base_url).relationship_links(true);
    let api = api.paging(Paging::Cursor).page_totals(false).page_linkage(true);
    let mut server = rules::all(Server::with_login(api, pool, rules::login)).unnamed_statements(pgbouncer.is_some());
    if let Some(replica) = replica {
        server = server.replica(PgPool::connect(&replica).await?);
    }
    let app = axum::Router::new().fallback_service(server.title("Shop", "1.0.0").start().await?);
    println!("listening on {base_url}");
    Ok(axum::serve(listener, app).await?)
}
