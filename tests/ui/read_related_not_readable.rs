use resourceful::{FromResource, Resource};

#[derive(Resource)]
#[resource(type = "ports")]
struct Port {
    id: u64,
}

#[derive(Resource, FromResource)]
#[resource(type = "ships")]
struct Ship {
    id: u64,
    #[resource(relationship)]
    ports: Vec<Port>,
}

fn main() {
    let _ = resourceful::from_slice::<Port>(b"");
}
