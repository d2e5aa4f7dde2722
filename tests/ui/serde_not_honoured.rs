use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource)]
#[resource(type = "articles")]
#[serde(tag = "kind")]
struct Article {
    #[serde(with = "as_text")]
    id: u64,
    #[resource(relationship)]
    #[serde(serialize_with = "by_name")]
    author: Person,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
