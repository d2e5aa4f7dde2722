use resourceful::Resource;

struct Person;

#[derive(Resource)]
#[resource(type = "articles", create = NewArticle, patch = ArticlePatch)]
struct Article {
    id: u64,
    #[resource(relationship = Person)]
    author: u64,
}

fn main() {}
