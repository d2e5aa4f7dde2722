//! A client on ureq. It creates an article, lists all pages, patches with `If-Match`, and handles a refusal.
//!
//! Start `cargo run --example blog`, and then: `cargo run --example client -- http://127.0.0.1:3000`.
//! For a django-rest-framework-json-api server, add `--django`.

use resourceful::client::{self, Pager};
use resourceful::query::{Builder, Operator, Spelling};
use resourceful::{Document, FromResource};
use ureq::http::{Request, Response, StatusCode, request};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(FromResource)]
#[resource(type = "articles", client, create = NewArticle, patch = ArticlePatch, input(derive(Default)))]
struct Article {
    id: u64,
    title: String,
    body: String,
    /// A create may leave this to the server.
    #[resource(db_default)]
    views: u64,
}

fn send(request: request::Builder, body: Vec<u8>) -> Result<Response<Vec<u8>>> {
    // A 4xx must come back as a response, since its body says what was wrong.
    let config = ureq::Agent::config_builder().http_status_as_error(false).build();
    let request = request.header("Content-Type", "application/vnd.api+json");
    let (head, mut body) = config.new_agent().run(request.body(body)?)?.into_parts();
    Ok(Response::from_parts(head, body.read_to_vec()?))
}

fn main() -> Result<()> {
    let articles = std::env::args().nth(1).ok_or("usage: client URL [--django]")? + "/articles";
    let django = std::env::args().any(|it| it == "--django").then_some(Spelling::Django);
    let get = |url: &str| send(Request::get(url), Vec::new());

    let new = NewArticle {
        title: "Salt, Ltd".into(),
        body: "A history.".into(),
        views: None,
    };
    let article: Article = client::read(&send(Request::post(&articles), Document::request(&new).to_vec()?)?)?;
    println!("created {:?}, with {} views", article.title, article.views);

    let query = Builder::new().filter("views", Operator::Gte, 0).sort(["id"]);
    let query = query.page("size", 2).select::<Article>().check::<Article>()?;
    let pages = Pager::new(&format!("{articles}?{}", query.spelt(django.unwrap_or_default())?))?;
    for Article { id, title, body, .. } in pages.all(get)? {
        println!("listed {id}: {title:?}, of {} bytes", body.len());
    }

    // Both patches name the version that is read here, so the second comes too late.
    let url = format!("{articles}/{}", article.id);
    let version = get(&url)?.headers_mut().remove("ETag").ok_or("there is no ETag")?;
    for title in ["Salt & Pepper", "Salt & Vinegar"] {
        let patch = ArticlePatch {
            id: article.id,
            title: Some(title.into()),
            ..ArticlePatch::default()
        };
        let request = Request::patch(&url).header("If-Match", &version);
        match client::read::<()>(&send(request, Document::request(&patch).to_vec()?)?) {
            Ok(()) => println!("renamed it {title:?}"),
            Err(error) if error.status() == Some(StatusCode::PRECONDITION_FAILED) => println!("too late: {error}"),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}
