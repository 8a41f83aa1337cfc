//! SplitMix64, so that a seed means the same campaign on every machine and with every release of a library.

use std::ops::Range;

pub struct Random(pub u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// The start, if `range` is empty.
    pub fn within(&mut self, range: Range<u64>) -> u64 {
        range.start + self.next() % range.end.saturating_sub(range.start).max(1)
    }

    /// Each order of magnitude is as likely as any other.
    pub fn spread(&mut self, range: Range<u64>) -> u64 {
        let octave = self.within(0..u64::from((range.end / range.start).ilog2()) + 1);
        self.within(range.start << octave..(range.start << (octave + 1)).min(range.end))
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.within(0..items.len() as u64) as usize]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.within(0..last as u64 + 1) as usize);
        }
    }
}
