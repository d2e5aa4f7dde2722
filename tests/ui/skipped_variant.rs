use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "keys")]
struct Key {
    id: u64,
}

#[derive(Resource)]
#[resource(ignore_serde)]
#[serde(tag = "kind")]
enum Item {
    #[serde(skip)]
    Secret(Key),
}

fn main() {}
