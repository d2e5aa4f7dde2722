//! A to-many that is declared on the type does all that a `Lazy` field does.

use resourceful::openapi::{OpenApi, Route};
use resourceful::sql::{Dialect, sea_query1::Sql};
use resourceful::{Api, Document, FromResource, Lazy, Loader, Query, Resource};
use serde_json::{Value, json};

#[derive(Resource, FromResource)]
#[resource(type = "comments")]
struct Comment {
    id: i64,
    #[resource(filter)]
    body: String,
}

mod declared {
    use super::*;

    #[derive(Resource, FromResource, Debug, PartialEq)]
    #[resource(type = "articles", create = NewArticle, patch = ArticlePatch, input(derive(Debug, PartialEq)))]
    #[resource(to_many(reader_comments = Comment, foreign_key = "article_id", filter))]
    #[resource(to_many(see_also = Self, through(table = "pairs", from = "a", to = "b"), read_only, rename = "like"))]
    pub struct Article {
        pub id: i64,
    }
}

mod stored {
    use super::*;

    #[derive(Resource)]
    #[resource(type = "articles")]
    pub struct Article {
        id: i64,
        #[resource(relationship, foreign_key = "article_id", filter)]
        reader_comments: Lazy<Vec<Comment>>,
        #[resource(
            relationship,
            through(table = "pairs", from = "a", to = "b"),
            read_only,
            rename = "like"
        )]
        see_also: Lazy<Vec<Self>>,
    }
}

use declared::{Article, ArticlePatch, NewArticle};

#[tokio::test]
async fn a_loader_supplies_it_to_an_include() {
    let comment = || Comment {
        id: 5,
        body: "Hi".into(),
    };
    let loader =
        Loader::new().by_parents::<Article, Comment, _>("readerComments", |_| async { Ok(vec![(1, comment())]) });
    let (query, articles) = (
        Query::parse("include=readerComments").unwrap(),
        [Article { id: 1 }, Article { id: 2 }],
    );
    let loaded = loader.load(&query, &articles).await.unwrap();

    let written = Document::many(&articles)
        .side_load(&loaded)
        .query(&query)
        .to_vec()
        .unwrap();
    let expected = json!({
        "data": [
            {"type": "articles", "id": "1", "relationships": {"readerComments": {"data": [{"type": "comments", "id": "5"}]}}},
            {"type": "articles", "id": "2", "relationships": {"readerComments": {"data": []}}}
        ],
        "included": [{"type": "comments", "id": "5", "attributes": {"body": "Hi"}}]
    });
    assert_eq!(serde_json::from_slice::<Value>(&written).unwrap(), expected);
    assert_eq!(resourceful::from_slice::<Vec<Article>>(&written).unwrap(), articles);
}

#[test]
fn the_inputs_have_its_ids() {
    let read = |body: Value| resourceful::from_slice::<NewArticle>(body.to_string().as_bytes()).unwrap();
    assert_eq!(
        read(json!({"data": {"type": "articles"}})),
        NewArticle {
            reader_comments: Lazy::NotFetched
        }
    );
    let relationships = json!({"readerComments": {"data": [{"type": "comments", "id": "5"}]}});
    let new = read(json!({"data": {"type": "articles", "relationships": relationships}}));
    assert_eq!(new.reader_comments.get(), Some(&vec![5]));

    let patch = |reader_comments| ArticlePatch { id: 1, reader_comments };
    assert_eq!(patch(None).apply(&mut Article { id: 1 }), None);
    assert_eq!(
        patch(Some(vec![])).apply(&mut Article { id: 1 }),
        Some(patch(Some(vec![])))
    );
}

#[test]
fn sql_filters_through_it_as_through_a_field() {
    let (api, filter) = (Api::new(), "filter[readerComments.body]=Hi");
    let sql = Sql::new(&api, Dialect::Sqlite);
    let ours = sql.build(&sql.select(&api.query::<Article>(filter).unwrap()).unwrap());
    let theirs = sql.build(&sql.select(&api.query::<stored::Article>(filter).unwrap()).unwrap());
    assert_eq!(ours, theirs);
}

#[test]
fn openapi_describes_it_as_it_does_a_field() {
    let api = Api::new();
    let ours = OpenApi::new(&api, "Blog", "1").routes::<Article>(Route::ALL).to_value();
    let theirs = OpenApi::new(&api, "Blog", "1")
        .routes::<stored::Article>(Route::ALL)
        .to_value();
    assert_eq!(ours, theirs);
}
