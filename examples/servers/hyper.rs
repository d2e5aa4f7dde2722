//! A server on plain hyper, with no adapter: `cargo run --example hyper -- [PORT]`.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use http::header::ALLOW;
use http::{HeaderValue, Method, Request, StatusCode};
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use resourceful::http::{Exchange, Response};
use resourceful::{Api, Document, Error, FromResource, Resource, Result};
use tokio::net::TcpListener;

const BODY_BYTES: usize = 64 << 10;

#[derive(Resource, FromResource)]
#[resource(type = "notes", create = NewNote)]
struct Note {
    id: usize,
    #[resource(sort, filter)]
    text: String,
}

struct App {
    api: Api,
    notes: Mutex<Vec<Note>>,
}

impl App {
    async fn serve(&self, request: Request<Incoming>) -> http::Response<Full<Bytes>> {
        let (head, body) = request.into_parts();
        let response = match Exchange::new(&self.api, &head) {
            Ok(exchange) => exchange.finish(self.route(&exchange, head.uri.path(), body).await),
            Err(error) => error.to_response(),
        };
        response.into()
    }

    async fn route(&self, exchange: &Exchange, path: &str, body: Incoming) -> Result<Response> {
        let segments: Vec<_> = path.split('/').skip(1).collect();
        match (exchange.method(), segments.as_slice()) {
            (&Method::GET, ["notes"]) => {
                let (query, notes) = (exchange.query::<Note>()?, self.notes());
                Document::page(&query.select(notes.iter()).page()?)
                    .query(&query)
                    .to_response()
            }
            (&Method::POST, ["notes"]) => {
                let query = exchange.query::<Note>()?;
                let new: NewNote = exchange.read(&bytes(body).await?)?;
                let mut notes = self.notes();
                let note = Note {
                    id: notes.len() + 1,
                    text: new.text,
                };
                let response = Document::one(&note)
                    .query(&query)
                    .status(StatusCode::CREATED)
                    .to_response()?;
                notes.push(note);
                Ok(response)
            }
            (&Method::GET, ["notes", id]) => {
                let (id, query, notes) = (exchange.id::<Note>(id)?, exchange.query::<Note>()?, self.notes());
                let note = notes.iter().find(|note| note.id == id);
                let note = note.ok_or_else(|| Error::not_found(format!("There is no note {id}.")))?;
                Document::one(note).query(&query).to_response()
            }
            (_, ["notes"]) => Ok(not_allowed("GET, POST")),
            (_, ["notes", _]) => Ok(not_allowed("GET")),
            _ => Err(Error::not_found("Try /notes.")),
        }
    }

    fn notes(&self) -> MutexGuard<'_, Vec<Note>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn not_allowed(methods: &'static str) -> Response {
    let mut response = Error::new(StatusCode::METHOD_NOT_ALLOWED).to_response();
    response.headers_mut().insert(ALLOW, HeaderValue::from_static(methods));
    response
}

async fn bytes(body: Incoming) -> Result<Bytes> {
    match Limited::new(body, BODY_BYTES).collect().await {
        Ok(body) => Ok(body.to_bytes()),
        Err(error) if error.is::<LengthLimitError>() => {
            Err(Error::new(StatusCode::PAYLOAD_TOO_LARGE).with_detail(format!("Send at most {BODY_BYTES} bytes.")))
        }
        Err(error) => Err(Error::bad_request("The body could not be read to its end.").with_cause(error)),
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port = std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).await?;
    let url = format!("http://{}", listener.local_addr()?);
    println!("listening on {url}");

    let app = Arc::new(App {
        api: Api::new().base_url(url),
        notes: Mutex::default(),
    });
    loop {
        let (stream, _) = listener.accept().await?;
        let app = Arc::clone(&app);
        tokio::spawn(async move {
            let service = service_fn(|request| async { Ok::<_, Infallible>(app.serve(request).await) });
            if let Err(error) = http1::Builder::new()
                .serve_connection(TokioIo::new(stream), service)
                .await
            {
                eprintln!("{error}");
            }
        });
    }
}
