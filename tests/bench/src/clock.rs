//! Times contenders side by side.

use std::time::{Duration, Instant};

const ROUNDS: usize = 41;
const BATCH: Duration = Duration::from_micros(500);

/// Each contender's nanoseconds for one call. They take turns, so that all see the same machine,
/// and each gets its fastest round, which is the one that other processes disturbed least.
pub fn race(contenders: &mut [&mut dyn FnMut()]) -> Vec<f64> {
    let time = |run: &mut dyn FnMut(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| run());
        start.elapsed()
    };
    let calibrate =
        |run: &mut &mut dyn FnMut()| (0..30).map(|power| 1 << power).find(|&calls| time(run, calls) >= BATCH);
    let calls: Vec<u32> = contenders
        .iter_mut()
        .map(|run| calibrate(run).expect("a contender that does work"))
        .collect();
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..ROUNDS {
        for ((run, &calls), best) in contenders.iter_mut().zip(&calls).zip(&mut best) {
            // The contender before has left the caches and the heap in its own state.
            run();
            *best = best.min(time(run, calls).as_nanos() as f64 / f64::from(calls));
        }
    }
    best
}
