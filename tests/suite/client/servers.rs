//! The client against real servers on loopback: the blog, and one in Django.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::support;

/// A server that says where it listens, and is ended when this is dropped.
struct Server {
    url: String,
    process: Child,
}

impl Server {
    fn start(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();

        let port = line.trim_end().strip_prefix("listening on http://127.0.0.1:").unwrap();
        let url = format!("http://127.0.0.1:{}", port.parse::<u16>().unwrap());
        Self { url, process }
    }

    /// Runs the example, and checks that it did each step and saw more than one page.
    fn check_example(&self, arguments: &[&str]) {
        let mut example = support::example("client");
        example.arg(&self.url).args(arguments).env("NO_PROXY", "127.0.0.1");
        let output = example.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

        let output = String::from_utf8(output.stdout).unwrap();
        let [created, listed @ .., renamed, refused] = &Vec::from_iter(output.lines())[..] else {
            panic!("{output}")
        };
        assert_eq!(*created, r#"created "Salt, Ltd", with 0 views"#);
        assert!(listed.len() > 2, "{output}");
        for (line, id) in listed.iter().zip(1..) {
            assert!(line.starts_with(&format!("listed {id}: ")), "{output}");
        }
        assert!(listed[listed.len() - 1].ends_with(r#""Salt, Ltd", of 10 bytes"#));
        assert_eq!(*renamed, r#"renamed it "Salt & Pepper""#);
        assert!(refused.starts_with("too late: the server answered 412 Precondition Failed: "));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn the_example_runs_against_the_blog() {
    Server::start(support::example("blog").args(["--port", "0"])).check_example(&[]);
}

mod django {
    use resourceful::client::{self, ErrorKind, Pager};
    use resourceful::query::{Builder, Operator, Spelling};
    use resourceful::{Api, Document, FromResource};

    use super::*;

    #[derive(Debug, FromResource)]
    #[resource(type = "articles", client, rename_all = "snake_case", create = NewArticle)]
    struct Article {
        id: u64,
        title: String,
        body: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<String>,
        #[resource(read_only)]
        published_at: Option<chrono::DateTime<chrono::Utc>>,
        #[resource(relationship)]
        author: Option<Person>,
    }

    #[derive(Debug, FromResource)]
    #[resource(type = "people", client)]
    struct Person {
        id: u64,
        name: String,
    }

    fn start() -> Server {
        let python = std::env::var("RESOURCEFUL_DJANGO_PYTHON").expect("run this by tests/clients/django/run");
        Server::start(Command::new(python).arg(support::root().join("tests/clients/django/server.py")))
    }

    fn send(method: &str, url: &str, body: Vec<u8>) -> Result<http::Response<Vec<u8>>, ureq::Error> {
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let request = http::Request::builder().method(method).uri(url);
        let request = request.header("Content-Type", "application/vnd.api+json").body(body)?;
        let (head, mut body) = agent.build().new_agent().run(request)?.into_parts();
        Ok(http::Response::from_parts(head, body.read_to_vec()?))
    }

    #[test]
    #[ignore = "needs Django, which tests/clients/django/run installs"]
    fn the_example_runs() {
        start().check_example(&["--django"]);
    }

    #[test]
    #[ignore = "needs Django, which tests/clients/django/run installs"]
    fn each_filter_finds_the_rows_that_it_means() {
        let (server, strict) = (start(), Api::new().strict_responses(true));
        let find = |query: Builder| -> Vec<Article> {
            let query = query.page("size", 1).select::<Article>().check::<Article>().unwrap();
            let url = format!("{}/articles?{}", server.url, query.spelt(Spelling::Django).unwrap());
            let pager = Pager::new(&url).unwrap().api(&strict);
            pager.all(|url| send("GET", url, Vec::new())).unwrap()
        };

        let by = |path, operator, value: &str| Builder::new().filter(path, operator, value);
        let half_past = chrono::DateTime::parse_from_rfc3339("2024-05-17T11:30:00+02:00").unwrap();
        for (query, expected) in [
            (Builder::new().filter_in("title", ["Rope, tarred"]), &[2][..]),
            (Builder::new().filter_in("title", ["Oakum", "Tar"]), &[1, 3]),
            (Builder::new().filter("published_at", Operator::Gt, half_past), &[2]),
            (by("published_at", Operator::Null, "true"), &[3]),
            (by("author.name", Operator::Eq, "Ada"), &[1]),
            (by("title", Operator::EqIgnoringCase, "TAR"), &[1]),
            (by("title", Operator::Contains, ", t"), &[2]),
            (by("title", Operator::ContainsIgnoringCase, "TAR"), &[1, 2]),
            (by("title", Operator::StartsWith, "O"), &[3]),
            (by("title", Operator::StartsWithIgnoringCase, "r"), &[2]),
            (by("title", Operator::EndsWith, "ar"), &[1]),
            (by("title", Operator::EndsWithIgnoringCase, "RED"), &[2]),
        ] {
            assert_eq!(
                Vec::from_iter(find(query.clone()).iter().map(|it| it.id)),
                expected,
                "{query}"
            );
        }

        let first = &find(Builder::new())[0];
        let author = first.author.as_ref().unwrap();
        assert_eq!(
            (&*first.title, &*first.body, author.id, &*author.name),
            ("Tar", "Black.", 1, "Ada")
        );
        assert_eq!(first.published_at.unwrap().to_rfc3339(), "2024-05-17T09:00:00+00:00");
    }

    #[test]
    #[ignore = "needs Django, which tests/clients/django/run installs"]
    fn defaults_refusals_and_empty_answers_are_read_as_what_they_are() {
        let server = start();
        let call = |method, path: &str, body| send(method, &format!("{}{path}", server.url), body).unwrap();
        let create = |title: &str| {
            let new = NewArticle {
                title: title.into(),
                body: "Text".into(),
                note: None,
                author: None,
            };
            client::read::<Article>(&call("POST", "/articles", Document::request(&new).to_vec().unwrap()))
        };

        assert_eq!(create("Pitch").unwrap().note.as_deref(), Some("none"));
        assert_eq!(
            create("").unwrap_err().to_string(),
            "the server answered 400 Bad Request: This field may not be blank. (at /data/attributes/title)"
        );
        client::read::<()>(&call("DELETE", "/articles/3", Vec::new())).unwrap();

        let web_page = client::read::<Article>(&call("GET", "/nowhere", Vec::new())).unwrap_err();
        assert_eq!(web_page.to_string(), "the server answered 404 Not Found");

        #[derive(Debug, FromResource)]
        #[resource(type = "articles", client)]
        struct InCamelCase {
            #[allow(dead_code)]
            published_at: Option<String>,
        }
        let misnamed = client::read::<Vec<InCamelCase>>(&call("GET", "/articles", Vec::new())).unwrap_err();
        assert_eq!((misnamed.kind(), misnamed.faults().len()), (ErrorKind::Unreadable, 1));
    }
}
