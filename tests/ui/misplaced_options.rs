use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles", sort)]
struct Article {
    id: u64,
    #[resource(rename_all = "kebab-case")]
    title: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
