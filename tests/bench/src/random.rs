//! Varied values that are the same in every run.

use fastrand::Rng;

/// Words whose lengths vary as those of real text do, so that no branch is easier to predict than in a service.
const WORDS: [&str; 16] = [
    "oak",
    "table",
    "lamp",
    "harbour",
    "of",
    "green",
    "delivery",
    "north",
    "wool",
    "street",
    "a",
    "brushed",
    "steel",
    "garden",
    "replacement",
    "kit",
];

/// About four in five of their letters are not ASCII.
const FOREIGN: [&str; 6] = ["Größe", "доставка", "東京都", "παράδοση", "배송비", "مرحبا"];

/// So many words, with spaces between.
pub fn words(rng: &mut Rng, count: usize) -> String {
    (0..count)
        .map(|_| WORDS[rng.usize(..WORDS.len())])
        .collect::<Vec<_>>()
        .join(" ")
}

/// So many words, with about one character in five not ASCII.
pub fn mixed_words(rng: &mut Rng, count: usize) -> String {
    let mut word = || {
        let list: &[&str] = if rng.u8(..10) < 3 { &FOREIGN } else { &WORDS };
        list[rng.usize(..list.len())]
    };
    (0..count).map(|_| word()).collect::<Vec<_>>().join(" ")
}

/// A time in 2023 or 2024 to the microsecond, as a database gives it, in microseconds since 1970.
pub fn microseconds(rng: &mut Rng) -> i64 {
    rng.i64(1_672_531_200_000_000..1_735_689_600_000_000)
}
