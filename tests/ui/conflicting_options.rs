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
    #[resource(read_only, write_only)]
    token: String,
    #[resource(write_only, sort)]
    password: String,
    #[resource(skip, filter)]
    notes: String,
    #[resource(relationship, meta)]
    author: Person,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
