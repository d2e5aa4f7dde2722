//! A client that sends exactly the bytes that a test asks for.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use resourceful::{Kind, Validation, atomic};
use serde_json::{Value, json};

pub const JSON_API: &str = "application/vnd.api+json";
pub const JSON: &str = "application/json";

pub struct Request {
    address: SocketAddr,
    head: String,
    body: Vec<u8>,
}

impl Request {
    pub fn new(address: SocketAddr, method: &str, target: &str) -> Self {
        let head = format!("{method} {target} HTTP/1.1\r\nHost: elsewhere.invalid\r\nConnection: close\r\n");
        Self {
            address,
            head,
            body: Vec::new(),
        }
    }

    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.head += &format!("{name}: {value}\r\n");
        self
    }

    pub fn body(self, text: impl ToString) -> Self {
        self.bytes(text.to_string().as_bytes())
    }

    pub fn bytes(self, body: &[u8]) -> Self {
        Self {
            body: body.to_vec(),
            ..self.header("Content-Length", &body.len().to_string())
        }
    }

    /// Declares a long body, and sends only its start.
    pub fn start_of(self, length: usize, start: &str) -> Self {
        Self {
            body: start.into(),
            ..self.header("Content-Length", &length.to_string())
        }
    }

    pub fn chunks(self, text: &str) -> Self {
        let chunks = text
            .as_bytes()
            .chunks(16)
            .map(|it| format!("{:x}\r\n{}\r\n", it.len(), str::from_utf8(it).unwrap()));
        Self {
            body: (chunks.collect::<String>() + "0\r\n\r\n").into(),
            ..self.header("Transfer-Encoding", "chunked")
        }
    }

    pub fn typed(self, media_type: &str, document: Value) -> Self {
        self.header("Content-Type", media_type).body(document)
    }

    /// Sends it. Every JSON:API document that comes back must be valid.
    #[track_caller]
    pub fn send(self) -> Answer {
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
            .write_all(&[self.head.as_bytes(), b"\r\n", &self.body].concat())
            .unwrap();
        let (mut received, mut buffer) = (Vec::new(), [0; 4096]);
        let answer = loop {
            let count = stream.read(&mut buffer).unwrap();
            received.extend(&buffer[..count]);
            match Answer::parse(&received, self.head.starts_with("HEAD")) {
                Some(answer) => break answer,
                None => assert!(count > 0, "cut off: {}", String::from_utf8_lossy(&received)),
            }
        };
        let media_type = answer.header("content-type");
        if media_type.starts_with(JSON_API) && !answer.text.is_empty() {
            let rules = Validation::new(Kind::Response);
            let rules = if media_type == atomic::MEDIA_TYPE {
                rules.extension("atomic")
            } else {
                rules
            };
            resourceful::validate(answer.text.as_bytes(), rules)
                .unwrap_or_else(|faults| panic!("{faults} in {answer:?}"));
        }
        answer
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    headers: Vec<(String, String)>,
    pub text: String,
}

impl Answer {
    fn parse(received: &[u8], is_head: bool) -> Option<Self> {
        let (head, text) = str::from_utf8(received).ok()?.split_once("\r\n\r\n")?;
        let headers = head.lines().filter_map(|line| line.split_once(": "));
        let headers = headers
            .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
            .collect();
        let answer = Self {
            status: head[9..12].parse().unwrap(),
            headers,
            text: text.to_owned(),
        };
        assert_eq!(answer.header("transfer-encoding"), "", "a document has a known length");
        (is_head || text.len() == answer.header("content-length").parse().unwrap_or(0)).then_some(answer)
    }

    /// All the values of a header, as one list. Empty if it is not there.
    pub fn header(&self, name: &str) -> String {
        let values = self
            .headers
            .iter()
            .filter(|header| header.0 == name)
            .map(|header| header.1.as_str());
        values.collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }

    #[track_caller]
    pub fn is(&self, status: u16, media_type: &str, document: Value) {
        assert_eq!(
            (self.status, self.header("content-type").as_str(), self.json()),
            (status, media_type, document)
        );
        assert!(
            self.header("vary").split(", ").filter(|name| *name == "Accept").count() == 1,
            "{self:?}"
        );
    }

    #[track_caller]
    pub fn is_error(&self, status: u16, detail: &str) {
        self.is(status, JSON_API, json!({"errors": [error(status, detail)]}));
    }

    #[track_caller]
    pub fn is_header_error(&self, status: u16, header: &str, detail: &str) {
        let mut error = error(status, detail);
        error["source"] = json!({"header": header});
        self.is(status, JSON_API, json!({"errors": [error]}));
    }

    #[track_caller]
    pub fn is_empty(&self, status: u16) {
        assert_eq!(
            (self.status, self.header("content-type").as_str(), self.text.as_str()),
            (status, "", "")
        );
    }
}

/// An error object. An empty `detail` is left out.
pub fn error(status: u16, detail: &str) -> Value {
    let title = http::StatusCode::from_u16(status).unwrap().canonical_reason();
    let mut error = json!({"status": status.to_string(), "title": title});
    if !detail.is_empty() {
        error["detail"] = detail.into();
    }
    error
}
