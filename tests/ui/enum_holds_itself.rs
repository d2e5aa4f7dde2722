use resourceful::{Document, Resource};

#[derive(Resource)]
#[resource(type = "people")]
struct Person {
    id: u64,
}

#[derive(Resource)]
enum Subject {
    Nested(Box<Subject>),
    Person(Person),
}

fn main() {
    let _ = |subject: &Subject| Document::one(subject).to_vec();
}
