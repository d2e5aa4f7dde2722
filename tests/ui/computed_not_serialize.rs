use resourceful::{Document, Query, Resource};

struct Summary;

#[derive(Resource)]
#[resource(type = "articles", computed(summary))]
struct Article {
    id: u64,
}

impl Article {
    fn summary(&self) -> Summary {
        Summary
    }
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
