use resourceful::Resource;

#[derive(Resource)]
#[resource(type = "tags", create = NewTag, validate)]
struct Tag {
    id: u64,
    #[validate(length(min = 1))]
    name: String,
}

#[derive(Resource)]
#[resource(type = "notes", create = NewNote, validate = garde)]
struct Note {
    id: u64,
    #[garde(length(min = 1))]
    text: String,
}

fn main() {}
