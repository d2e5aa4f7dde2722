//! Counts the writer's allocations, and fails if they grow with the resources by more than doubling
//! buffers can explain.

use std::alloc::System;

use resourceful::{Api, Document, Format};
use resourceful_bench::workload::{self, Article, INCLUDE, Text};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Four hundred times the resources is nine doublings, of a handful of buffers at most.
const GROWTH: usize = 9 * 4;

fn main() {
    println!(
        "{:8} {:>3} {:>6}  allocations for so many articles, with includes and links",
        "", 25, 10_000
    );
    for &format in Format::ALL {
        let api = Api::new()
            .format(format)
            .base_url("https://example.com")
            .relationship_links(true);
        let query = api.query::<Article>(INCLUDE).unwrap();
        let [few, many] = [25, 10_000].map(|count| {
            let articles = workload::articles(count, Text::Plain);
            let region = Region::new(ALLOCATOR);
            Document::many(&articles).query(&query).to_vec().unwrap();
            region.change().allocations + region.change().reallocations
        });
        println!("{:8} {few:>3} {many:>6}", format.to_string());
        assert!(many <= few + GROWTH, "{format} allocates for each resource");
    }
}
