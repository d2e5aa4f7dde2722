//! The derives.
use proc_macro::TokenStream;
/// Writes.
#[proc_macro_derive(Resource, attributes(resource, serde))]
pub fn derive_resource(_: TokenStream) -> TokenStream {
    TokenStream::new()
}
/// Reads.
#[proc_macro_derive(FromResource, attributes(resource, serde))]
pub fn derive_from_resource(_: TokenStream) -> TokenStream {
    TokenStream::new()
}
