use resourceful::{Document, Query, Resource};

struct Person;

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: u64,
    #[resource(relationship = Person)]
    author_id: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
