use resourceful::Resource;

struct Person;

#[derive(Resource)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch, input(derive(Debug, Clone)))]
struct Article {
    id: u64,
    #[resource(relationship)]
    author: Person,
}

fn main() {
    let _ = NewArticle { author: 9 };
}
