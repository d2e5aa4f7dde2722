#![deny(unused_must_use)]

use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "ships", patch = ShipPatch)]
struct Ship {
    id: u64,
}

fn main() {
    ShipPatch { id: 1 }.apply(&mut Ship { id: 1 });
}
