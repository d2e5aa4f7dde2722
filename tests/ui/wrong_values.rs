use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = articles, create = "NewArticle")]
struct Article {
    id: u64,
    #[resource(sort = true)]
    title: String,
    #[resource(rename)]
    body: String,
    #[resource(relationship = "tags")]
    tags: Vec<u32>,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
    let _ = NewArticle { title: String::new(), body: String::new(), tags: vec![1] };
}
