//! Random JSON text.

use fastrand::Rng;

const NUMBERS: &[&str] = &[
    "0",
    "-0",
    "1",
    "-1",
    "255",
    "256",
    "-129",
    "1.0",
    "1.50",
    "-0.0",
    "0.1",
    "1e2",
    "1E+2",
    "2.5e-3",
    "1e-400",
    "1e39",
    "1e999",
    "16777217",
    "9007199254740993",
    "9223372036854775808",
    "-9223372036854775808",
    "-9223372036854775809",
    "18446744073709551615",
    "18446744073709551616",
    "340282366920938463463374607431768211455",
    "-170141183460469231731687303715884105728",
    "12345678901234567890.123456789012345678",
    "1.00000005960464477539063",
];

const STRINGS: &[&str] = &[
    "",
    "a",
    "é",
    "🚢",
    "true",
    "false",
    "null",
    "Unit",
    "Newtype",
    "Tuple",
    "Struct",
    "x",
    "y",
    "01",
    "+1",
    " 1",
    r"\n",
    r#"\"q\\"#,
    r"\u0078",
    r"\ud83d\udea2",
    r"\u0000",
    "a text that is longer than one or two machine words",
];

pub fn number(rng: &mut Rng) -> String {
    match rng.u8(..5) {
        0 => rng.i64(..).to_string(),
        1 => format!("{}.{}", rng.i64(..) >> rng.u8(..64), rng.u64(..) >> rng.u8(..64)),
        2 => format!("{}.{:02}e{}", rng.i8(..), rng.u16(..), rng.i8(-40..40)),
        _ => (*rng.choice(NUMBERS).unwrap()).to_owned(),
    }
}

pub fn string(rng: &mut Rng) -> String {
    match rng.u8(..3) {
        0 => format!("\"{}\"", number(rng)),
        _ => format!("\"{}\"", rng.choice(STRINGS).unwrap()),
    }
}

pub fn value(rng: &mut Rng, depth: usize) -> String {
    let gap = *rng.choice(&["", "", "", " ", "\n\t"]).unwrap();
    let list = |rng: &mut Rng, item: &dyn Fn(&mut Rng) -> String| {
        let items: Vec<_> = (0..rng.usize(..3)).map(|_| item(rng)).collect();
        items.join(&format!("{gap},{gap}"))
    };

    match rng.u8(..if depth == 0 { 6 } else { 10 }) {
        0 => (*rng.choice(&["null", "true", "false"]).unwrap()).to_owned(),
        1..=3 => number(rng),
        4 | 5 => string(rng),
        6 | 7 => format!("[{gap}{}]", list(rng, &|rng| value(rng, depth - 1))),
        _ => format!(
            "{{{}{gap}}}",
            list(rng, &|rng| format!(
                "{}{gap}:{gap}{}",
                string(rng),
                value(rng, depth - 1)
            ))
        ),
    }
}
