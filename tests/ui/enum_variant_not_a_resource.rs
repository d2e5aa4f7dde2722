use resourceful::{Document, Resource};

struct Person;

#[derive(Resource)]
enum Subject {
    Person(Person),
}

fn main() {
    let _ = |subject: &Subject| Document::one(subject).to_vec();
}
