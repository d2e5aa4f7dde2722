use resourceful::{Document, Query, Resource};

#[derive(serde::Serialize)]
struct Stamps {
    created: u64,
}

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: u64,
    #[serde(flatten)]
    stamps: Stamps,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
