use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    #[serde(skip)]
    id: u64,
    #[serde(skip_serializing)]
    #[resource(filter)]
    password: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
