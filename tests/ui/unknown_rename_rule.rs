use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles", rename_all = "kebab_case")]
struct Article {
    id: u64,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
