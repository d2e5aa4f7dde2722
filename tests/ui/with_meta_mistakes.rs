use resourceful::{Resource, WithMeta};

struct Post;

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
    #[resource(relationship = Person)]
    friends: Vec<WithMeta<u64, Post>>,
    #[resource(link_of = id)]
    next: Option<String>,
}

fn main() {}
