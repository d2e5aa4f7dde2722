use resourceful::{Document, FromResource, Query, Resource};

#[derive(FromResource)]
#[resource(type = "people", client)]
struct Person {
    id: u64,
}

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    id: u64,
    #[resource(relationship)]
    author: Person,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
