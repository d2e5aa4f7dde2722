use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles", computed(rename = "a"), computed(size, sort), computed(words, uses(titel)))]
struct Article {
    id: u64,
    title: String,
}

impl Article {
    fn words(&self) -> usize {
        1
    }
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
