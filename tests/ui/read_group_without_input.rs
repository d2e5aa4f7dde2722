use resourceful::Resource;

#[derive(Resource)]
#[resource(group)]
struct Stamps {
    created_at: u64,
}

#[derive(Resource)]
#[resource(type = "ships", create = NewShip)]
struct Ship {
    id: u64,
    #[resource(flatten)]
    stamps: Stamps,
}

fn main() {}
