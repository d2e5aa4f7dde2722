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
    #[resource(relationship, through(table = "likes", from = "article_id"))]
    fans: Vec<Person>,
    #[resource(relationship, through(table = "edits", form = "article_id", to = "person_id"))]
    editors: Vec<Person>,
    #[resource(relationship, column = "a", foreign_key = "b")]
    author: Person,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
