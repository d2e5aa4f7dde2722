use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
pub struct Article {
    id: Key,
}

struct Key;

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("key")
    }
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
