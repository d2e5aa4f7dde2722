use resourceful::{Document, FromResource, Query, Resource};

#[derive(Resource, FromResource)]
#[resource(create = NewArticle)]
struct Article {
    id: u64,
    #[resource(fliter)]
    title: String,
    r#type: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
    let _ = resourceful::from_slice::<Article>(b"");
    let _ = |new: NewArticle| new.title;
}
