use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "ships", sea_orm, create = NewShip)]
struct Ship {
    id: u64,
    name: String,
}

fn main() {}
