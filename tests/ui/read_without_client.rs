use resourceful::FromResource;

#[derive(FromResource)]
#[resource(type = "ships")]
struct Ship {
    id: u64,
    name: String,
}

fn main() {}
