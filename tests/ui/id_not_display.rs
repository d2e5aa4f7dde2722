use resourceful::{Document, Query, Resource};

struct Key(u64);

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: Key,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
