//! Requests a second by wrk on loopback: 25 articles with includes through the axum adapter, beside the
//! same route with hand-written serde structs and `axum::Json`. An argument is the seconds for each run.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Command;
use std::sync::LazyLock;

use axum::http::Uri;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use resourceful::http::Response;
use resourceful::{Api, Document, Query, axum08};
use resourceful_bench::workload::{self, Article, INCLUDE, Text};
use resourceful_bench::{assert_same, by_hand};
use serde::Serialize;

const ROUNDS: usize = 5;
const ACCEPT: &str = "Accept: application/vnd.api+json";

static ARTICLES: LazyLock<Vec<Article>> = LazyLock::new(|| workload::articles(25, Text::Plain));

async fn ours(query: Query<Article>) -> resourceful::Result<Response> {
    Document::many(ARTICLES.iter()).query(&query).to_response()
}

/// It reads neither the headers nor the query.
async fn hand_written(uri: Uri) -> axum::response::Response {
    #[derive(Serialize)]
    struct Top<'a, T> {
        #[serde(flatten)]
        resources: T,
        links: Links<'a>,
    }

    #[derive(Serialize)]
    struct Links<'a> {
        #[serde(rename = "self")]
        own: &'a str,
    }

    let own = uri.path_and_query().map_or("/", |target| target.as_str());
    Json(Top {
        resources: by_hand::blog::compound(&ARTICLES),
        links: Links { own },
    })
    .into_response()
}

/// Serves on one thread, which leaves a core to wrk on a small machine.
fn start(router: Router) -> SocketAddr {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || runtime.block_on(async { axum::serve(listener, router).await.unwrap() }));
    address
}

fn fetch(address: SocketAddr) -> String {
    let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), String::new());
    write!(
        stream,
        "GET /articles?{INCLUDE} HTTP/1.1\r\nHost: {address}\r\n{ACCEPT}\r\nConnection: close\r\n\r\n"
    )
    .unwrap();
    stream.read_to_string(&mut response).unwrap();
    assert!(response.starts_with("HTTP/1.1 200"), "{response}");
    response.split_once("\r\n\r\n").unwrap().1.to_owned()
}

fn requests_a_second(address: SocketAddr, seconds: u32) -> f64 {
    let mut wrk = Command::new("wrk");
    wrk.args([
        "-t1",
        "-c16",
        &format!("-d{seconds}s"),
        "-H",
        ACCEPT,
        &format!("http://{address}/articles?{INCLUDE}"),
    ]);
    let output = wrk.output().expect("wrk must be installed");
    let report = String::from_utf8_lossy(&output.stdout);
    let is_clean = output.status.success() && !report.contains("Non-2xx") && !report.contains("Socket errors");
    assert!(is_clean, "{report}{}", String::from_utf8_lossy(&output.stderr));
    report
        .lines()
        .find_map(|line| line.strip_prefix("Requests/sec:")?.trim().parse().ok())
        .expect("a rate")
}

fn median(mut rates: [f64; ROUNDS]) -> f64 {
    rates.sort_by(f64::total_cmp);
    rates[ROUNDS / 2]
}

fn main() {
    let seconds = std::env::args()
        .nth(1)
        .map_or(2, |seconds| seconds.parse().expect("a number of seconds"));
    let ours = start(axum08::middleware(
        Router::new().route("/articles", get(ours)),
        Api::new(),
    ));
    let theirs = start(Router::new().route("/articles", get(hand_written)));
    let document = fetch(ours);
    assert_same(document.as_bytes(), fetch(theirs).as_bytes(), "hand-written serde");

    // In turn, so that a busy moment falls on both.
    let rounds: [_; ROUNDS] = std::array::from_fn(|_| [ours, theirs].map(|server| requests_a_second(server, seconds)));
    let [ours, theirs] = [0, 1].map(|side| median(rounds.map(|round| round[side])));
    println!(
        "{} bytes a response; the median of {ROUNDS} runs of {seconds} s",
        document.len()
    );
    println!("resourceful   {ours:8.0} requests/s");
    println!("hand-written  {theirs:8.0} requests/s");
    println!("ratio         {:8.2}", ours / theirs);
}
