use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles", rename_all = "snake_case")]
struct Article {
    id: u64,
    #[resource(rename = "a.b")]
    title: String,
    #[serde(rename = "")]
    body: String,
    _draft: bool,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
