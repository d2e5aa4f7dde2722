use resourceful::FromResource;

#[derive(FromResource)]
#[resource(type = "stops")]
struct Stop {
    id: String,
    r#type: u8,
}

fn main() {}
