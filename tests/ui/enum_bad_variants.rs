use resourceful::{Document, FromResource, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource, FromResource)]
#[resource(type = "subjects")]
enum Subject {
    Nobody,
    Pair(Person, Person),
    #[resource(rename = "human")]
    Person(Person),
}

fn main() {
    let _ = |subject: &Subject| Document::one(subject).to_vec();
}
