use resourceful::Resource;

struct Comment;

#[derive(Resource)]
#[resource(type = "articles", to_many(Comment), to_many(others = Self, column = "other_id"))]
struct Article {
    id: u64,
}

#[derive(Resource)]
#[resource(type = "notes", create = NewNote, to_many(comments = Comment))]
struct Note {
    id: u64,
}

fn main() {}
