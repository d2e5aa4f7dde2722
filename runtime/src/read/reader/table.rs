//! The hash table of the index, from a hash to the numbers of the resources that have it.
//!
//! A general table would have to hash every key again in order to grow, and compares keys through a call that is not
//! inlined. Both showed in profiles, since the reader does little else with most resources.

/// Open addressing, with the next bucket tried after a collision. It is never more than three quarters full.
#[derive(Debug, Default)]
pub(super) struct NumberTable {
    /// As many as a power of two, or none.
    buckets: Vec<Bucket>,
    len: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Bucket {
    hash: u32,
    /// One more than the number, so that 0 is an empty bucket.
    after_number: u32,
}

impl NumberTable {
    pub(super) fn with_capacity(count: usize) -> Self {
        Self {
            buckets: vec![Bucket::default(); (count * 2).next_power_of_two()],
            len: 0,
        }
    }

    /// The number with this hash that `is` accepts, or else the position of the bucket where it would go.
    #[inline(always)]
    pub(super) fn find(&self, hash: u32, is: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mask = self.buckets.len().wrapping_sub(1);
        let mut at = hash as usize & mask;

        while let Some(bucket) = self.buckets.get(at)
            && let Some(number) = bucket.after_number.checked_sub(1)
        {
            if bucket.hash == hash && is(number as usize) {
                return Ok(number as usize);
            }
            at = (at + 1) & mask;
        }
        Err(at)
    }

    /// The number with this hash that `is` accepts. If there is none, the next number is added, counting from 0.
    #[inline(always)]
    pub(super) fn find_or_add(&mut self, hash: u32, is: impl Fn(usize) -> bool) -> usize {
        if (self.len + 1) * 4 > self.buckets.len() * 3 {
            self.grow();
        }

        self.find(hash, is).unwrap_or_else(|free| {
            self.len += 1;
            let after_number = self.len as u32;
            self.buckets[free] = Bucket { hash, after_number };
            self.len - 1
        })
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Bucket::default(); (self.buckets.len() * 2).max(16)];
        for bucket in std::mem::replace(&mut self.buckets, larger) {
            if bucket.after_number != 0
                && let Err(free) = self.find(bucket.hash, |_| false)
            {
                self.buckets[free] = bucket;
            }
        }
    }
}
