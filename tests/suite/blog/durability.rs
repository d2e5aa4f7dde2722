//! Many writers at once, a server that is killed, and two servers on one database.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::thread;

use serde_json::{Value, json};

use super::server::{Blog, changed, id, ids, new, to_many, to_one};
use crate::sql::database::{Database, administer, on_both};

on_both! {
    no_acknowledged_write_is_lost_when_the_server_is_killed,
    writers_of_the_same_rows_get_no_server_error,
    two_servers_take_each_others_cursors,
}

const CLIENTS: u64 = 32;

fn at_once(client: impl Fn(u64) + Sync) {
    let client = &client;
    thread::scope(|scope| (0..CLIENTS).for_each(|number| _ = scope.spawn(move || client(number))));
}

fn no_acknowledged_write_is_lost_when_the_server_is_killed(database: &Database) {
    let acknowledged = Mutex::new(BTreeMap::new());
    for life in 1..=2 {
        let blog = Blog::on(database, &[]);
        at_once(|client| {
            for round in 0.. {
                let title = format!("{life} {client} {round}");
                // Every fourth fails after its row was inserted.
                let (tag, status) = if round % 4 == 1 { (99, 404) } else { (2, 201) };
                let related = json!({"author": to_one("people", 1), "tags": to_many("tags", [1, tag])});
                let article = new("articles", json!({"title": title, "body": ""}), related);
                let Ok(answer) = blog.try_send("POST", "/articles", &article) else {
                    break;
                };
                assert_eq!(answer.status, status, "{}", answer.body);
                let mut acknowledged = acknowledged.lock().unwrap();
                if status == 201 {
                    assert_eq!(acknowledged.insert(id(&answer.body["data"]), title), None);
                }
                if acknowledged.len() >= life * 100 {
                    blog.kill();
                }
            }
        });
    }
    let acknowledged = acknowledged.into_inner().unwrap();
    assert!(acknowledged.len() >= 200);
    let page = Blog::on(database, &[]).get("/articles?filter[id][gt]=4&include=tags&page[size]=1000");
    let mut stored = BTreeMap::new();
    for article in page["data"].as_array().unwrap() {
        assert_eq!(
            ids(&article["relationships"]["tags"]["data"]),
            [1, 2],
            "half a write: {article}"
        );
        stored.insert(id(article), article["attributes"]["title"].as_str().unwrap().to_owned());
    }
    // A write may have been committed just before the kill, and not answered.
    stored.retain(|id, _| acknowledged.contains_key(id));
    assert_eq!(stored, acknowledged);
}

fn writers_of_the_same_rows_get_no_server_error(database: &Database) {
    let blog = Blog::on(database, &[]);
    let winners = Mutex::new(0);
    at_once(|client| {
        let answer = blog.send("POST", "/tags", new("tags", json!({"name": "contested"}), json!({})));
        assert!([201, 409].contains(&answer.status), "{}", answer.body);
        *winners.lock().unwrap() += u32::from(answer.status == 201);

        let person = id(&blog.expect(201, "POST", "/people", new("people", json!({"name": "P"}), json!({})))["data"]);
        let comment = json!({"article": to_one("articles", 1), "author": to_one("people", person)});
        blog.expect(201, "POST", "/comments", new("comments", json!({"body": "B"}), comment));
        let patch = changed("articles", 1, json!({"views": client}), json!({}));
        blog.expect(200, "PATCH", "/articles/1?include=comments.author", patch);
        blog.expect(
            204,
            "PATCH",
            "/articles/1/relationships/tags",
            to_many("tags", [client % 3 + 1]),
        );
        assert_eq!(
            blog.ids("/articles/1/relationships/tags").len(),
            1,
            "two replacements were merged"
        );

        // Rows locked in opposite orders: a deadlock, in PostgreSQL.
        let order = if client % 2 == 0 { [2, 3] } else { [3, 2] };
        let update =
            |id| json!({"op": "update", "data": {"type": "articles", "id": id, "attributes": {"views": client}}});
        blog.expect(
            200,
            "POST",
            "/operations",
            json!({"atomic:operations": order.map(|id| update(id.to_string()))}),
        );
        let pair = blog.get("/articles?filter[id]=2,3")["data"].take();
        assert_eq!(pair[0]["attributes"]["views"], pair[1]["attributes"]["views"]);

        // Includes are read from one snapshot, while others delete what they refer to.
        blog.expect(204, "DELETE", &format!("/people/{person}"), Value::Null);
        blog.get("/comments?include=author&page[size]=100");
    });
    assert_eq!(winners.into_inner().unwrap(), 1);
    assert_eq!(blog.ids("/articles/1/relationships/comments").len() as u64, 2 + CLIENTS);
}

#[test]
fn a_write_runs_again_only_if_postgres_gave_it_up_for_another() {
    let Some(database) = Database::postgres() else { return };
    let blog = Blog::on(&database, &[]);
    // A new tag's name is the code with which its first attempt fails.
    let trigger = "
        CREATE SEQUENCE attempts;
        CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE USING ERRCODE = NEW.name; END $$;
        CREATE TRIGGER refuse AFTER INSERT ON tags FOR EACH ROW
        WHEN (nextval('attempts') % 2 = 1) EXECUTE FUNCTION refuse()";
    administer(&database.url, trigger);
    for (code, status, rows) in [
        ("40001", 201, 1),
        ("40P01", 201, 1),
        ("55P03", 201, 1),
        ("57014", 201, 1),
        ("53100", 500, 0),
    ] {
        let answer = blog.send("POST", "/tags", new("tags", json!({"name": code}), json!({})));
        assert_eq!(
            (answer.status, blog.ids(&format!("/tags?filter[name]={code}")).len()),
            (status, rows),
            "{code}"
        );
    }
}

fn two_servers_take_each_others_cursors(database: &Database) {
    let servers = [(); 2].map(|()| Blog::on(database, &["--cursors"]));
    let (mut path, mut seen) = ("/articles?sort=views,-createdAt&page[size]=1".to_owned(), Vec::new());
    for blog in servers.iter().cycle() {
        let page = blog.get(&path);
        seen.extend(ids(&page["data"]));
        let Some(next) = page["links"]["next"].as_str() else {
            break;
        };
        path = next.strip_prefix(&blog.base).unwrap().to_owned();
        assert!(path.contains("page%5Bafter%5D="), "{path}");
    }
    assert_eq!(seen, [4, 3, 2, 1]);
}
