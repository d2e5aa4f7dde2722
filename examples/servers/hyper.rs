//! A server on plain hyper, with no adapter: `cargo run --example hyper -- [PORT]`.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use http::{Method, Request, StatusCode};
use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use resourceful::http::{Exchange, Response};
use resourceful::{Api, Document, Error, FromResource, Limit, Resource, Result};
use tokio::net::TcpListener;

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
                let new: NewNote = exchange.read(&bytes(exchange, body).await?)?;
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
            (_, ["notes"]) => Ok(exchange.not_allowed(&[Method::GET, Method::POST])),
            (_, ["notes", _]) => Ok(exchange.not_allowed(&[Method::GET])),
            _ => Err(exchange.not_found()),
        }
    }

    fn notes(&self) -> MutexGuard<'_, Vec<Note>> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

async fn bytes(exchange: &Exchange, mut body: Incoming) -> Result<Vec<u8>> {
    let mut upload = exchange.upload()?;
    while let Some(frame) = body.frame().await {
        if let Some(chunk) = frame.map_err(|error| upload.broken(error))?.data_ref() {
            upload.push(chunk)?;
        }
    }
    Ok(upload.finish())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port = std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).await?;
    let url = format!("http://{}", listener.local_addr()?);
    println!("listening on {url}");

    let app = Arc::new(App {
        api: Api::new().base_url(url).limit(Limit::BodyBytes, 64 << 10),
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
