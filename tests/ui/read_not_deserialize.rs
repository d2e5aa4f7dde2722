use resourceful::FromResource;

struct Colour;

#[derive(FromResource)]
#[resource(type = "ships", client)]
struct Ship {
    id: u64,
    hull: Colour,
    #[resource(skip)]
    sails: Colour,
}

fn main() {}
