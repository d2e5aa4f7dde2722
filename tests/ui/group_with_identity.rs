use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource)]
#[resource(group, type = "stamps")]
struct Stamps {
    #[resource(relationship)]
    editor: Person,
}

fn main() {}
