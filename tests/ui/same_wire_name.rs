use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: u64,
    created_at: u64,
    #[resource(rename = "createdAt")]
    made: u64,
    #[serde(alias = "createdAt")]
    born: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
