use resourceful::{FromResource, Resource};

#[derive(Resource)]
#[resource(type = "ships", create = Ship)]
struct Ship {
    id: u64,
}

#[derive(FromResource)]
#[resource(type = "ports", client, patch = PortPatch)]
struct Port {
    name: String,
}

#[derive(Resource)]
#[resource(type = "docks", create = NewDock)]
struct Dock<T> {
    id: u64,
    #[resource(read_only)]
    depth: T,
}

fn main() {}
