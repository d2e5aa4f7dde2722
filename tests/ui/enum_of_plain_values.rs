use resourceful::Resource;

#[derive(Resource)]
enum Colour {
    Red,
    Green,
}

fn main() {}
