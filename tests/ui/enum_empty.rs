use resourceful::{Document, Resource};

#[derive(Resource)]
enum Subject {}

fn main() {
    let _ = |subject: &Subject| Document::one(subject).to_vec();
}
