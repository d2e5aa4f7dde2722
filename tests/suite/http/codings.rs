//! Compressed requests, and samples of each coding.

use resourceful::{Api, atomic};

use super::app::new_ship;
use super::client::JSON_API;
use super::servers::both;

/// The create of a ship named Zip, in gzip.
pub const ZIP: &str = concat!(
    "1f8b0800000000000003ab564a492c4954b2aa562aa92c4855b2522acec82c2856d2514a2c2929ca",
    "4c2a2d492d0649e625e68224a3320b946a6b6b01b87ec81335000000"
);

pub const SLOW_DOWN: &str = "Slow down, you are going much too fast.";

/// That sentence, as Node.js and the zstd program compress it.
pub const COMPRESSED: [(&str, &str); 4] = [
    (
        "gzip",
        concat!(
            "1f8b08000000000000030bcec92f5748c92fcfd351a8cc2f55482c4a5548cfcf",
            "cc4b57c82d4dce5028c9cf57484b2c2ed1030088c423f027000000"
        ),
    ),
    (
        "deflate",
        "789c0bcec92f5748c92fcfd351a8cc2f55482c4a5548cfcfcc4b57c82d4dce5028c9cf57484b2c2ed1030018040dee",
    ),
    (
        "br",
        "1b2600c08c94aadb63844acf2936ba7e0371b90b0e3960ff972418961611aa40afcb236d92008664538f0e",
    ),
    (
        "zstd",
        "28b52ffd0458390100536c6f7720646f776e2c20796f752061726520676f696e67206d75636820746f6f20666173742ee42568b6",
    ),
];

pub fn unhex(digits: &str) -> Vec<u8> {
    let bytes = (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16));
    bytes.collect::<Result<_, _>>().unwrap()
}

#[test]
fn a_body_that_nothing_decoded_is_415() {
    both(Api::new().extension(atomic::URI), |server| {
        let detail = "The content coding \"gzip\" is not supported. Send the body as it is.";
        for (method, path, media_type) in [
            ("POST", "/ships", JSON_API),
            ("PUT", "/ships/1", JSON_API),
            ("POST", "/operations", atomic::MEDIA_TYPE),
        ] {
            for codings in ["gzip", "identity, gzip"] {
                let request = server.request(method, path).header("Content-Encoding", codings);
                let answer = request.header("Content-Type", media_type).bytes(&unhex(ZIP)).send();
                answer.is_header_error(415, "Content-Encoding", detail);
            }
        }

        let plain = server.post("/ships").header("Content-Encoding", "Identity");
        assert_eq!(plain.typed(JSON_API, new_ship("Dove")).send().status, 201);
        assert_eq!(
            server.get("/ships").header("Content-Encoding", "gzip").send().status,
            200
        );
    });
}
