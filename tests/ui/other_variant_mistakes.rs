use resourceful::{FromResource, Ref, Resource};

#[derive(Resource, FromResource)]
#[resource(type = "tanks")]
struct Tank {
    id: u64,
}

#[derive(Resource, FromResource)]
enum Written {
    Tank(Tank),
    #[resource(other)]
    Unknown,
}

#[derive(FromResource)]
#[resource(client)]
enum Twice {
    Tank(Tank),
    #[serde(other)]
    Unknown,
    #[resource(other)]
    Another,
}

#[derive(FromResource)]
#[resource(client)]
enum KeepsTwo {
    Tank(Tank),
    #[resource(other)]
    Unknown(String, String),
}

#[derive(FromResource)]
#[resource(client)]
enum KeepsText {
    Tank(Tank),
    #[resource(other)]
    Unknown(String),
}

fn id(cargo: Ref<KeepsText>) {
    cargo.id();
}

fn main() {}
