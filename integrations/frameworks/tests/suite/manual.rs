//! The manual's page shows the very code that the examples compile and the tests run.

use std::path::Path;

#[test]
fn each_listing_is_part_of_the_file_that_it_names() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(package.join("../../docs/frameworks.md")).unwrap();

    let listings = Vec::from_iter(page.split("```rust\n// ").skip(1));
    assert_eq!(
        listings.len(),
        page.matches("```rust").count(),
        "a listing does not name its file"
    );
    assert!(listings.len() >= 7);

    for listing in listings {
        let (file, code) = listing.split("```").next().unwrap().split_once('\n').unwrap();
        let source = std::fs::read_to_string(package.join(file)).unwrap();
        assert!(source.contains(code), "{file} no longer has:\n{code}");
    }
}
