use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: u64,
    #[resource(relationship = Person)]
    author_ids: Vec<String>,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
