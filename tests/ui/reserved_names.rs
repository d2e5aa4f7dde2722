use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
struct Article {
    r#type: String,
    #[resource(id)]
    slug: String,
    id: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
