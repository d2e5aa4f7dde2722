//! Each workload in each format, and the three ways to read it.

use std::fmt::Debug;
use std::hint::black_box;
use std::str::FromStr;

use resourceful::{Api, Document, Format, FromResource, Limit, Resource};
use resourceful_bench::workload::{self as blog, Text};
use resourceful_bench::{shop, wide};

use crate::by_hand::{self, Parser};

#[derive(Clone, Copy)]
pub enum Contender {
    Ours,
    SerdeJson,
    Sonic,
}

impl FromStr for Contender {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "ours" => Ok(Self::Ours),
            "serde" => Ok(Self::SerdeJson),
            "sonic" => Ok(Self::Sonic),
            _ => Err("the contenders are ours, serde and sonic"),
        }
    }
}

/// One workload in one format.
pub struct Case {
    name: String,
    api: Api,
    format: Format,
    workload: Box<dyn AnyWorkload>,
}

impl Case {
    pub fn all() -> impl Iterator<Item = Self> {
        Format::ALL.iter().flat_map(|&format| {
            let plain = |count| blog::articles(count, Text::Plain);
            let awkward = |count| blog::articles(count, Text::Awkward);
            let orders = || Workload::new(shop::INCLUDE, shop::orders, by_hand::shop::read);

            let mut cases = vec![
                Self::new("blog", format, Workload::new(blog::INCLUDE, plain, by_hand::blog::read)),
                Self::new(
                    "awkward",
                    format,
                    Workload::new(blog::INCLUDE, awkward, by_hand::blog::read),
                ),
                Self::new("shop", format, orders()),
                Self::new(
                    "wide",
                    format,
                    Workload::new(wide::INCLUDE, wide::listings, by_hand::wide::read),
                ),
            ];
            if format == Format::JsonApi {
                let mut linked = Self::new("shop-links", format, orders());
                linked.api = linked.api.base_url(shop::BASE_URL).relationship_links(true);
                cases.push(linked);
            }
            cases
        })
    }

    pub fn named(name: &str) -> Result<Self, &'static str> {
        Self::all()
            .find(|case| case.name == name)
            .ok_or("there is no such case")
    }

    fn new(name: &str, format: Format, workload: Box<dyn AnyWorkload>) -> Self {
        Self {
            name: format!("{name}/{format}"),
            // 10,000 resources are past the default.
            api: Api::new().format(format).limit(Limit::BodyBytes, 64 << 20),
            format,
            workload,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn document(&self, count: usize) -> Vec<u8> {
        self.workload.document(self, count)
    }

    /// Reads the document, and drops the result.
    pub fn read(&self, who: Contender, bytes: &[u8]) {
        self.workload.read(self, who, bytes);
    }

    /// Panics unless every contender reads the values that were written.
    pub fn check(&self, count: usize, bytes: &[u8]) {
        self.workload.check(self, count, bytes);
    }
}

/// A [`Workload`] of any type of resource.
trait AnyWorkload {
    fn document(&self, case: &Case, count: usize) -> Vec<u8>;
    fn read(&self, case: &Case, who: Contender, bytes: &[u8]);
    fn check(&self, case: &Case, count: usize, bytes: &[u8]);
}

type Twin<T> = fn(Parser, Format, &[u8]) -> Option<Vec<T>>;

struct Workload<T> {
    include: &'static str,
    make: fn(usize) -> Vec<T>,
    twin: Twin<T>,
}

impl<T: Resource<Target = T> + FromResource + PartialEq + Debug + 'static> Workload<T> {
    #[allow(clippy::new_ret_no_self)]
    fn new(include: &'static str, make: fn(usize) -> Vec<T>, twin: Twin<T>) -> Box<dyn AnyWorkload> {
        Box::new(Self { include, make, twin })
    }

    fn values(&self, case: &Case, who: Contender, bytes: &[u8]) -> Vec<T> {
        let values = match who {
            Contender::Ours => case.api.from_slice(bytes).ok(),
            Contender::SerdeJson => (self.twin)(Parser::SerdeJson, case.format, bytes),
            Contender::Sonic => (self.twin)(Parser::Sonic, case.format, bytes),
        };
        values.expect("a document that can be read")
    }
}

impl<T: Resource<Target = T> + FromResource + PartialEq + Debug + 'static> AnyWorkload for Workload<T> {
    fn document(&self, case: &Case, count: usize) -> Vec<u8> {
        let query = case.api.query::<T>(self.include).expect("a valid query");
        let values = (self.make)(count);
        Document::many(&values).query(&query).to_vec().expect("a document")
    }

    #[inline(never)]
    fn read(&self, case: &Case, who: Contender, bytes: &[u8]) {
        drop(black_box(self.values(case, who, black_box(bytes))));
    }

    fn check(&self, case: &Case, count: usize, bytes: &[u8]) {
        let written = (self.make)(count);
        assert!(
            self.values(case, Contender::Ours, bytes) == written,
            "we misread {}",
            case.name
        );

        for who in [Contender::SerdeJson, Contender::Sonic] {
            let read = self.values(case, who, bytes);
            assert!(
                read == written || rounded(&read) == rounded(&written),
                "the twin misread {}",
                case.name
            );
        }
    }
}

/// The values as text, with each float to 8 places. By default, serde_json may be out in a float's last digit.
fn rounded<T: Debug>(values: &[T]) -> String {
    format!("{values:.8?}")
}
