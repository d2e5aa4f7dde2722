//! `cargo run --example validate`.

use crate::support;

fn run(arguments: &[&str], document: &[u8]) -> (i32, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, document).unwrap();
    let output = support::example("validate")
        .args(arguments)
        .arg(file.path())
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn it_prints_each_fault_and_its_exit_status_is_the_verdict() {
    let create = b"\xEF\xBB\xBF{\"data\": {\"type\": \"ships\", \"v:id\": 1}}";
    assert_eq!(
        run(&["--kind", "create", "--ext", "v"], create),
        (0, "valid\n".to_owned())
    );
    let faults = "/data/v:id: \"v:id\" needs the extension \"v\", which was not applied.\n\
                  /data: The member \"id\" is missing.\n";
    assert_eq!(run(&[], create), (1, faults.to_owned()));

    let sparse = br#"{"data": null, "included": [{"type": "ships", "id": "1"}]}"#;
    assert_eq!((run(&[], sparse).0, run(&["--fieldsets"], sparse).0), (1, 0));
    assert_eq!(run(&[], b"<html>").0, 1);
    assert_eq!(run(&["--kind", "other"], create), (2, String::new()));
}
