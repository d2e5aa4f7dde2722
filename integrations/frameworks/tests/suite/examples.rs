//! Each example, run as a program on loopback: its own handler, and the server that it mounts.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use resourceful::{Kind, validate};
use serde_json::{Value, json};

const JSON_API: &str = "application/vnd.api+json";

/// More than any of the frameworks lets its own extractors read by default, and less than an `Api` does.
const LARGE: usize = 3 << 20;

struct Example {
    process: Child,
    origin: String,
}

type Answer = http::Response<String>;

impl Example {
    /// A plain `cargo test` has built it.
    fn start(name: &str) -> Self {
        let tests = std::env::current_exe().unwrap();
        let program = tests.parent().unwrap().with_file_name("examples").join(name);
        let mut process = Command::new(program).arg("0").stdout(Stdio::piped()).spawn().unwrap();

        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        let port = line.trim_end().strip_prefix("listening on http://127.0.0.1:").unwrap();
        let origin = format!("http://127.0.0.1:{}", port.parse::<u16>().unwrap());
        Self { process, origin }
    }

    fn send(&self, method: &str, target: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        let mut request = http::Request::builder()
            .method(method)
            .uri(format!("{}{target}", self.origin));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }

        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = agent.build().new_agent();
        let answer = match body {
            "" => agent.run(request.body(()).unwrap()),
            body => agent.run(request.body(body).unwrap()),
        };
        answer.unwrap().map(|mut body| body.read_to_string().unwrap())
    }

    /// The status of a POST that declares a gigabyte, and sends only the start of it.
    fn status_of_a_huge_post(&self, path: &str) -> String {
        let mut stream = TcpStream::connect(self.origin.trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let headers = format!("Host: notes.invalid\r\nAuthorization: Bearer ada\r\nContent-Type: {JSON_API}");
        let request = format!("POST {path} HTTP/1.1\r\n{headers}\r\nContent-Length: 1000000000\r\n\r\n");
        stream.write_all((request + &new_note("Pitch")).as_bytes()).unwrap();

        let mut line = String::new();
        BufReader::new(stream).read_line(&mut line).unwrap();
        line[9..12].to_owned()
    }

    fn as_ada(&self, method: &str, target: &str, body: &str) -> Answer {
        self.send(
            method,
            target,
            &[("Authorization", "Bearer ada"), ("Content-Type", JSON_API)],
            body,
        )
    }
}

impl Drop for Example {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[track_caller]
fn document(answer: &Answer, status: u16) -> Value {
    let media_types = Vec::from_iter(answer.headers().get_all("content-type"));
    assert!(answer.status() == status && media_types == [JSON_API], "{answer:?}");
    validate(answer.body().as_bytes(), Kind::Response).unwrap();
    serde_json::from_str(answer.body()).unwrap()
}

#[track_caller]
fn source(answer: &Answer, status: u16) -> Value {
    document(answer, status)["errors"][0]["source"].take()
}

fn new_note(text: &str) -> String {
    json!({"data": {"type": "notes", "attributes": {"text": text}}}).to_string()
}

fn answers_by_hand(example: &Example) {
    let preview = |query: &str, body: &str| example.as_ada("POST", &format!("/preview{query}"), body);
    let note = json!({"type": "notes", "id": "0", "attributes": {"text": "Pitch"}});
    assert_eq!(document(&preview("", &new_note(" Pitch ")), 200)["data"], note);
    assert_eq!(
        document(&preview("", &(new_note("Pitch") + &" ".repeat(LARGE))), 200)["data"],
        note
    );
    assert_eq!(
        document(&preview("?fields%5Bnotes%5D=", &new_note("Pitch")), 200)["data"],
        json!({"type": "notes", "id": "0"})
    );

    assert_eq!(
        source(&preview("?include=author", &new_note("Pitch")), 400),
        json!({"parameter": "include"})
    );
    assert_eq!(
        source(&preview("", &new_note(" ")), 422),
        json!({"pointer": "/data/attributes/text"})
    );
    assert_eq!(example.status_of_a_huge_post("/preview"), "413");
    let as_text = example.send("POST", "/preview", &[("Content-Type", "text/plain")], "Pitch");
    assert_eq!(source(&as_text, 415), json!({"header": "Content-Type"}));
}

fn mounts_a_server(example: &Example) {
    // The server itself would give its description to anyone, so this refusal is the framework's.
    for target in ["/v1/notes", "/v1/notes/1", "/v1/openapi.json"] {
        assert_eq!(example.send("GET", target, &[], "").status(), 401);
        assert_eq!(
            example
                .send("GET", target, &[("Authorization", "Bearer eve")], "")
                .status(),
            401
        );
    }
    assert_eq!(example.as_ada("GET", "/notes", "").status(), 404);

    // Bob's note is not among Ada's, so the server knows who the framework let in.
    let first = document(&example.as_ada("GET", "/v1/notes?sort=text&page%5Bsize%5D=1", ""), 200);
    let next = "/v1/notes?sort=text&page%5Bnumber%5D=2&page%5Bsize%5D=1";
    assert_eq!(
        (&first["data"][0]["links"]["self"], &first["links"]["next"]),
        (&json!("/v1/notes/3"), &json!(next))
    );
    let second = document(&example.as_ada("GET", next, ""), 200);
    assert_eq!(
        (&second["data"][0]["id"], &second["links"]["next"]),
        (&json!("1"), &Value::Null)
    );
    document(&example.as_ada("GET", "/v1/notes/2", ""), 404);

    let created = example.as_ada("POST", "/v1/notes", &(new_note("a&b, 50%+") + &" ".repeat(LARGE)));
    assert_eq!(document(&created, 201)["data"]["id"], "4");
    assert_eq!(created.headers()["location"], "/v1/notes/4");
    let found = example.as_ada("GET", "/v1/notes?filter%5Btext%5D%5Beq%5D=a%26b%2C%2050%25%2B", "");
    assert_eq!(document(&found, 200)["data"][0]["id"], "4");

    let head = example.as_ada("HEAD", "/v1/notes/4", "");
    assert_eq!((head.status().as_u16(), &**head.body()), (200, ""));
    assert_eq!(
        document(&example.as_ada("GET", "/v1/notes/4", ""), 200)["links"]["self"],
        "/v1/notes/4"
    );
    assert_eq!(example.as_ada("DELETE", "/v1/notes/4", "").status(), 204);

    assert_eq!(
        source(&example.as_ada("GET", "/v1/notes?sort=txet", ""), 400),
        json!({"parameter": "sort"})
    );
    document(&example.as_ada("GET", "/v1/notes/1%2F2/x", ""), 404);
    assert_eq!(example.status_of_a_huge_post("/v1/notes"), "413");
    let wrong_method = example.as_ada("DELETE", "/v1/notes", "");
    document(&wrong_method, 405);
    assert_eq!(wrong_method.headers()["allow"], "GET, HEAD, POST");

    // Only the server's own `Api` has the extension.
    let headers = [
        ("Authorization", "Bearer ada"),
        ("Content-Type", resourceful::atomic::MEDIA_TYPE),
    ];
    let remove = json!({"atomic:operations": [{"op": "remove", "ref": {"type": "notes", "id": "1"}}]});
    assert!(
        example
            .send("POST", "/v1/operations", &headers, &remove.to_string())
            .status()
            .is_success()
    );
    document(&example.as_ada("GET", "/v1/notes/1", ""), 404);
}

macro_rules! examples {
    ($($name:ident)*) => {$(
        mod $name {
            #[test]
            fn answers_by_hand() {
                super::answers_by_hand(&super::Example::start(stringify!($name)));
            }

            #[test]
            fn mounts_a_server() {
                super::mounts_a_server(&super::Example::start(stringify!($name)));
            }
        }
    )*};
}

examples!(on_actix_web on_axum on_hyper on_poem on_rocket on_salvo on_warp);
