//! What the fuzz targets share. Each target's first byte picks its settings, and the rest is its input.

pub mod check;
pub mod fleet;
pub mod mutate;

/// The first byte as a number, counted from the digit `0` so that seeds can be text, and the rest.
pub fn split(input: &[u8]) -> (usize, &[u8]) {
    input
        .split_first()
        .map_or((0, input), |(first, rest)| (first.wrapping_sub(b'0').into(), rest))
}
