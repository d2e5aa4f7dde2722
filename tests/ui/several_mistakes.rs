use resourceful::{Document, Query, Resource};

struct Body;

#[derive(Resource)]
struct Article {
    #[resource(srot)]
    title: String,
    #[resource(rename = "a+b")]
    sum: u32,
    body: Body,
    #[resource(relationship)]
    author: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
