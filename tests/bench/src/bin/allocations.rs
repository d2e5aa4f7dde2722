//! Counts the writer's allocations, and fails if they grow with the resources by more than doubling
//! buffers can explain.

use std::alloc::System;

use resourceful::{Api, Document, Format, Resource};
use resourceful_bench::workload::{self as blog, Text};
use resourceful_bench::{shop, unknown, wide};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Four hundred times the resources is nine doublings, of a handful of buffers at most.
const GROWTH: usize = 9 * 4;

fn main() {
    println!(
        "{:18} {:>3} {:>6}  allocations for so many rows, with includes and links",
        "", 25, 10_000
    );
    count("blog", blog::INCLUDE, |count| blog::articles(count, Text::Plain));
    count("awkward", blog::INCLUDE, |count| blog::articles(count, Text::Awkward));
    count("shop", shop::INCLUDE, shop::orders);
    count("wide", wide::INCLUDE, wide::listings);
    count("unknown", unknown::INCLUDE, unknown::parcels);
}

fn count<T: Resource<Target = T>>(name: &str, include: &str, rows: fn(usize) -> Vec<T>) {
    let sizes = [25, 10_000].map(rows);
    for &format in Format::ALL {
        let api = Api::new()
            .format(format)
            .base_url("https://example.com")
            .relationship_links(true);
        let query = api.query::<T>(include).unwrap();
        let [few, many] = sizes.each_ref().map(|rows| {
            let region = Region::new(ALLOCATOR);
            Document::many(rows).query(&query).to_vec().unwrap();
            region.change().allocations + region.change().reallocations
        });
        println!("{name:9} {:8} {few:>3} {many:>6}", format.to_string());
        assert!(many <= few + GROWTH, "{name} in {format} allocates for each resource");
    }
}
