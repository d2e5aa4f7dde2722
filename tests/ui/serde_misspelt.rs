use resourceful::{Document, Query, Resource};

#[derive(Resource)]
#[resource(type = "articles")]
#[serde(rename_all(serialize = "camelCase", serialize = "kebab-case"))]
struct Article {
    id: u64,
    #[serde(skip_serialising)]
    password: String,
    #[serde(rename(serialise = "name"))]
    title: String,
    #[serde(rename(serialize "text"))]
    body: String,
    #[serde(rename(serialize = text))]
    lead: String,
}

fn main() {
    let _ = |article: &Article| Document::one(article).query(&Query::parse("").unwrap()).to_vec();
}
