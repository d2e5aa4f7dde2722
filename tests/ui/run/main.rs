//! What the compiler says about each mistake. `TRYBUILD=overwrite` records it anew.

#[test]
fn each_mistake_is_reported_at_its_token_with_its_fix() {
    trybuild::TestCases::new().compile_fail("*.rs");
}
