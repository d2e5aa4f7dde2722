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
    title: String,
    #[resource(meta_of = title)]
    length: u32,
    #[resource(relationship, write_only)]
    reviewer: Person,
    #[resource(meta_of = reviewer)]
    since: u32,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
