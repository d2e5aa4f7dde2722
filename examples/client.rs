//! A client on ureq. It creates an article, lists all pages, patches with `If-Match`, and handles a refusal.
//!
//! Start `cargo run --example blog`, and then: `cargo run --example client -- http://127.0.0.1:3000`.
//! For a django-rest-framework-json-api server, add `--django`.

use resourceful::client::{self, Pager};
use resourceful::query::{Builder, Operator, Spelling};
use resourceful::{Document, FromResource};
use ureq::http::{Method, Request, Response, StatusCode};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(FromResource)]
#[resource(type = "articles", client, create = NewArticle, patch = ArticlePatch)]
struct Article {
    id: u64,
    title: String,
    body: String,
    /// A create may leave this to the server.
    #[resource(db_default)]
    views: u64,
}

fn main() -> Result<()> {
    let base = std::env::args().nth(1).ok_or("usage: client URL [--django]")?;
    let is_django = std::env::args().any(|argument| argument == "--django");
    let spelling = if is_django {
        Spelling::Django
    } else {
        Spelling::Resourceful
    };

    // A 4xx must come back as a response, since its body says what was wrong.
    let agent = ureq::Agent::config_builder()
        .http_status_as_error(false)
        .build()
        .new_agent();
    let send = |method, url: &str, if_match: Option<&str>, body: Vec<u8>| -> Result<Response<Vec<u8>>> {
        let mut request = Request::builder().method(method).uri(url);
        let headers = [
            ("Accept", Some(JSON_API)),
            ("Content-Type", Some(JSON_API)),
            ("If-Match", if_match),
        ];
        for (name, value) in headers.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            request = request.header(name, value);
        }
        let (head, mut body) = agent.run(request.body(body)?)?.into_parts();
        Ok(Response::from_parts(head, body.read_to_vec()?))
    };
    let get = |url: &str| send(Method::GET, url, None, Vec::new());

    let new = NewArticle {
        title: "Salt, Ltd".into(),
        body: "A history.".into(),
        views: None,
    };
    let created = send(
        Method::POST,
        &format!("{base}/articles"),
        None,
        Document::request(&new).to_vec()?,
    )?;
    let article: Article = client::read(&created)?;
    println!("created {:?}, with {} views", article.title, article.views);

    let query = Builder::new()
        .filter("views", Operator::Gte, 0)
        .sort(["id"])
        .page("size", 2);
    let query = query.select::<Article>().check::<Article>()?.spelt(spelling)?;
    for Article { id, title, body, .. } in Pager::new(&format!("{base}/articles?{query}"))?.all(get)? {
        println!("listed {id}: {title:?}, of {} bytes", body.len());
    }

    // Both patches name the version that was read here, so the second comes too late.
    let url = format!("{base}/articles/{}", article.id);
    let version = get(&url)?
        .headers()
        .get("ETag")
        .ok_or("the server sent no ETag")?
        .to_str()?
        .to_owned();
    for title in ["Salt & Pepper", "Salt & Vinegar"] {
        let patch = ArticlePatch {
            id: article.id,
            title: Some(title.into()),
            body: None,
            views: None,
        };
        let answer = send(Method::PATCH, &url, Some(&version), Document::request(&patch).to_vec()?)?;
        match client::read::<Option<Article>>(&answer) {
            Ok(_) => println!("renamed it {title:?}"),
            Err(error) if error.status() == Some(StatusCode::PRECONDITION_FAILED) => println!("too late: {error}"),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

const JSON_API: &str = "application/vnd.api+json";
