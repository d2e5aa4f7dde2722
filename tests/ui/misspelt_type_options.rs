use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(typ = "articles", creat = NewArticle)]
struct Article {
    id: u64,
    title: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
    let _ = NewArticle { title: String::new() };
}
