use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch)]
struct Article {
    id: u64,
    #[resource(srot)]
    title: String,
    #[resource(relationshp, include)]
    author: Person,
    #[resource(filterable, read_only)]
    views: u32,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
    let _ = NewArticle { title: String::new(), author: 9 };
}
