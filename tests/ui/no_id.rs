use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    title: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
