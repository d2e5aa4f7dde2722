//! `Content-Type` and `Accept`, each given the whole input.
#![no_main]

use resourceful::http::Exchange;
use resourceful::{Api, Document, Format, Result, atomic, model};
use resourceful_fuzz::{check, split};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (choice, header) = split(input);
    if http::HeaderValue::from_bytes(header).is_err() {
        return;
    }
    let (format, api) = match choice % 4 {
        0 => (Format::JsonApi, Api::new().extension(atomic::URI)),
        1 => (Format::JsonApi, Api::new().accept_json(true)),
        2 => (Format::Classic, Api::new().vendor("blog", "2 b")),
        _ => (Format::Flat, Api::new()),
    };
    let api = api.format(format);
    let response = Document::meta_only().api(&api).to_response().expect("a document");
    let own = response.headers()["Content-Type"].as_bytes();
    let padded = [b" ", header, b"\t"].concat();

    let sends = |header: &[u8]| post(&api, header, b"*/*");
    assert_eq!(sends(header).is_ok(), sends(&padded).is_ok());
    match sends(header) {
        Ok(()) => {
            let name = |text: &[u8]| {
                text.split(|byte| *byte == b';')
                    .next()
                    .map(|it| it.trim_ascii().to_ascii_lowercase())
            };
            assert!(name(header) == name(own) || (choice % 4 != 0 && name(header) == name(b"application/json")));
        }
        Err(error) => {
            assert_eq!(error.status(), 415);
            check::refusal(&error, format);
            let detail = error.objects()[0].detail.as_deref().expect("a detail");
            sends(detail.rsplit("Send Content-Type: ").next().expect("advice").as_bytes()).expect("advice that works");
        }
    }

    let accepts = |header: &[u8]| post(&api, own, header);
    assert_eq!(accepts(header).is_ok(), accepts(&padded).is_ok());
    accepts(&[own, b",", header].concat()).expect("that one usable media type is enough");
    if let Err(error) = accepts(header) {
        assert_eq!(error.status(), 406);
        check::refusal(&error, format);
    }
});

fn post(api: &Api, content_type: &[u8], accept: &[u8]) -> Result<()> {
    let request = http::Request::post("/")
        .header("Content-Type", content_type)
        .header("Accept", accept)
        .body(());
    let exchange = Exchange::new(api, &request.expect("legal headers").into_parts().0)?;
    exchange.read::<model::Document>(br#"{"meta":{}}"#).map(drop)
}
