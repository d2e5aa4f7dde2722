use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(name = "articles")]
struct Article {
    #[resource(primary_key)]
    key: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
