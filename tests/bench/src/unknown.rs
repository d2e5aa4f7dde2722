//! Parcels, whose types the writer has no special path for: ids that have only `Display`, and values that
//! have only `Serialize`. Each has a depot, and there is one depot for every four parcels.

use std::collections::BTreeMap;
use std::fmt;
use std::net::Ipv4Addr;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use fastrand::Rng;
use resourceful::Resource;
use serde::{Serialize, Serializer};

use crate::random::{microseconds, words};

pub const INCLUDE: &str = "include=depot";

/// A code such as `DE/00af31c2`, whose slash must be encoded in a link.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code(&'static str, u32);

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{:08x}", self.0, self.1)
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Resource)]
#[resource(type = "parcels")]
pub struct Parcel {
    pub id: Code,
    pub contents: String,
    pub size: (f32, f32, f32),
    pub scans: Vec<Scan>,
    pub customs: BTreeMap<String, String>,
    #[resource(relationship)]
    pub depot: Arc<Depot>,
}

#[derive(Serialize)]
pub struct Scan {
    pub at: DateTime<Utc>,
    pub scanner: Ipv4Addr,
    pub place: String,
}

#[derive(Resource)]
#[resource(type = "depots")]
pub struct Depot {
    pub id: Code,
    pub name: String,
}

pub fn parcels(count: usize) -> Vec<Parcel> {
    let rng = &mut Rng::with_seed(3);
    let depot = |nth: usize| Depot {
        id: Code("HUB", nth as u32),
        name: words(rng, 2),
    };
    let depots: Vec<_> = (0..count.div_ceil(4)).map(depot).map(Arc::new).collect();

    let parcel = |nth: usize| Parcel {
        // An odd factor gives each its own code.
        id: Code("DE", (nth as u32).wrapping_mul(0x9E37_79B9)),
        contents: words(rng, 5),
        size: (rng.f32(), rng.f32(), rng.f32()),
        scans: (0..rng.usize(1..4)).map(|_| scan(rng)).collect(),
        customs: (0..2).map(|_| (words(rng, 1), words(rng, 3))).collect(),
        depot: Arc::clone(&depots[rng.usize(..depots.len())]),
    };
    (0..count).map(parcel).collect()
}

fn scan(rng: &mut Rng) -> Scan {
    Scan {
        at: DateTime::from_timestamp_micros(microseconds(rng)).expect("a recent time"),
        scanner: Ipv4Addr::from_bits(rng.u32(..)),
        place: words(rng, 2),
    }
}
