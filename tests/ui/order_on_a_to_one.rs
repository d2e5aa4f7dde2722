use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
    #[resource(relationship = Person, order = "-id")]
    mentor: Option<u64>,
}

fn main() {}
