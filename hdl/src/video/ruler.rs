//! Measures a position along one side of the picture.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// Counts the places `n` along a side of `length`, and gives `n * 2^N / length`, rounded down, exactly and with one
/// adder (Bresenham's line algorithm). The outputs come from registers, and follow the inputs by one cycle.
#[derive(LogicBlock, Parts)]
pub(super) struct Ruler<const N: usize> {
    pub clock: Signal<In, Clock>,
    /// Back to the first place. Needed once before the first step.
    pub restart: Signal<In, Bit>,
    /// One step on, unless `restart` is 1.
    pub advance: Signal<In, Bit>,
    /// `n * 2^N / length`.
    pub scaled: Signal<Out, Bits<N>>,
    /// The low bits of `n`.
    pub steps: Signal<Out, Bits<6>>,

    first_place: Constant<Bits<6>>,
    places_per_step: Constant<Bits<6>>,
    first_quotient: Constant<Bits<N>>,
    short_stride: Constant<Bits<N>>,
    long_stride: Constant<Bits<N>>,
    short_gain: Constant<Bits<13>>,
    long_gain: Constant<Bits<13>>,
    first_error: Constant<Bits<13>>,
    error_mask: Constant<Bits<13>>,
    carry_bit: Constant<Bits<13>>,
    quotient: DFF<Bits<N>>,
    /// The remainder, biased so that `carry_bit` says that the next stride is a long one. That saves a comparator.
    error: DFF<Bits<13>>,
    count: DFF<Bits<6>>,
    gain: Signal<Local, Bits<13>>,
    stride: Signal<Local, Bits<N>>,
}

impl<const N: usize> Ruler<N> {
    /// It starts at place `first`, and each step moves it on by `places`.
    pub fn new(length: u32, first: u32, places: u32) -> Self {
        let scale = 1_u32 << N;
        let (start, step) = (first * scale, places * scale);
        // In its lowest terms the fraction needs the fewest bits. The scale has no factor but 2.
        let common_twos = length.trailing_zeros().min(N as u32);
        let (numerator, denominator) = ((step % length) >> common_twos, length >> common_twos);
        let first_remainder = (start % length) >> common_twos;
        let carry_bit = numerator.max(denominator - numerator).next_power_of_two();
        let error_mask = 2 * carry_bit - 1;
        Self {
            clock: Default::default(),
            restart: Default::default(),
            advance: Default::default(),
            scaled: Default::default(),
            steps: Default::default(),
            first_place: Constant::new(first.to_bits()),
            places_per_step: Constant::new(places.to_bits()),
            first_quotient: Constant::new((start / length).to_bits()),
            short_stride: Constant::new((step / length % scale).to_bits()),
            long_stride: Constant::new(((step / length + 1) % scale).to_bits()),
            short_gain: Constant::new(numerator.to_bits()),
            long_gain: Constant::new((numerator.wrapping_sub(denominator) & error_mask).to_bits()),
            first_error: Constant::new((carry_bit + first_remainder + numerator - denominator).to_bits()),
            error_mask: Constant::new(error_mask.to_bits()),
            carry_bit: Constant::new(carry_bit.to_bits()),
            quotient: Default::default(),
            error: Default::default(),
            count: Default::default(),
            gain: Default::default(),
            stride: Default::default(),
        }
    }
}

impl<const N: usize> Logic for Ruler<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, quotient, error, count);
        if (self.error.q.val() & self.carry_bit.val()).any() {
            self.gain.next = self.long_gain.val();
            self.stride.next = self.long_stride.val();
        } else {
            self.gain.next = self.short_gain.val();
            self.stride.next = self.short_stride.val();
        }
        if self.restart.val() {
            self.quotient.d.next = self.first_quotient.val();
            self.error.d.next = self.first_error.val();
            self.count.d.next = self.first_place.val();
        } else if self.advance.val() {
            self.quotient.d.next = self.quotient.q.val() + self.stride.val();
            self.error.d.next = (self.error.q.val() + self.gain.val()) & self.error_mask.val();
            self.count.d.next = self.count.q.val() + self.places_per_step.val();
        }
        self.scaled.next = self.quotient.q.val();
        self.steps.next = self.count.q.val();
    }
}
