use resourceful::{Document, FromResource, Query, Resource};

#[derive(Resource, FromResource)]
#[resource(type = "articles", client)]
struct Article {
    id: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
    let _ = resourceful::from_slice::<Article>(b"");
}
