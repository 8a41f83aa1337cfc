//! From the words of the memory to a stream of pixels.

use eyebox_panels::Mode;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;
use crate::video::{Beat, Fifo};

/// From the top: the end of a line, the first pixel of a frame, and the colour.
type Marked = Bits<26>;

/// Makes two pixels of three words, and drops the padding after a picture's last. Its latency is one cycle.
#[derive(LogicBlock, Parts)]
pub(super) struct Unpacker {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe, before a picture's first word.
    pub restart: Signal<In, Bit>,
    pub has_word: Signal<In, Bit>,
    pub word: Signal<In, Bits<16>>,
    pub has_pixel: Signal<Out, Bit>,
    pub pixel: Signal<Out, Marked>,
    last_x: Constant<Bits<14>>,
    last_y: Constant<Bits<14>>,
    x: DFF<Bits<14>>,
    y: DFF<Bits<14>>,
    in_picture: DFF<Bit>,
    at_start: DFF<Bit>,
    /// Which of three words comes next.
    phase: DFF<Bits<2>>,
    previous: DFF<Bits<16>>,
    colour: DFF<Bits<24>>,
    has_colour: DFF<Bit>,
    marks: Signal<Local, Bits<2>>,
}

impl Unpacker {
    pub fn new(mode: &Mode) -> Self {
        Self {
            clock: Signal::default(),
            restart: Signal::default(),
            has_word: Signal::default(),
            word: Signal::default(),
            has_pixel: Signal::default(),
            pixel: Signal::default(),
            last_x: Constant::new((mode.width() - 1).to_bits()),
            last_y: Constant::new((mode.height() - 1).to_bits()),
            x: DFF::default(),
            y: DFF::default(),
            in_picture: DFF::default(),
            at_start: DFF::default(),
            phase: DFF::default(),
            previous: DFF::default(),
            colour: DFF::default(),
            has_colour: DFF::default(),
            marks: Signal::default(),
        }
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y, in_picture, at_start, phase, previous, colour, has_colour);
        self.has_colour.d.next = self.has_word.val() & self.phase.q.val().any();
        self.colour.d.next = ((self.previous.q.val().index() << 8) | (self.word.val().index() >> 8)).to_bits();
        if self.phase.q.val().get_bit(1) {
            self.colour.d.next = (((self.previous.q.val().index() & 0xFF) << 16) | self.word.val().index()).to_bits();
        }
        if self.has_word.val() {
            self.previous.d.next = self.word.val();
            self.phase.d.next = self.phase.q.val() + 1;
            if self.phase.q.val().get_bit(1) {
                self.phase.d.next = 0.into();
            }
        }

        self.marks.next = 0.into();
        if self.at_start.q.val() {
            self.marks.next = 0b01.into();
        }
        if self.x.q.val() == self.last_x.val() {
            self.marks.next = self.marks.val() | 0b10;
        }
        self.has_pixel.next = self.has_colour.q.val() & self.in_picture.q.val();
        self.pixel.next = ((self.marks.val().index() << 24) | self.colour.q.val().index()).to_bits();
        if self.has_colour.q.val() {
            self.at_start.d.next = false;
            self.x.d.next = self.x.q.val() + 1;
            if self.x.q.val() == self.last_x.val() {
                self.x.d.next = 0.into();
                self.y.d.next = self.y.q.val() + 1;
                self.in_picture.d.next = self.in_picture.q.val() & (self.y.q.val() != self.last_y.val());
            }
        }
        if self.restart.val() {
            self.x.d.next = 0.into();
            self.y.d.next = 0.into();
            self.phase.d.next = 0.into();
            self.in_picture.d.next = true;
            self.at_start.d.next = true;
        }
    }
}

/// Takes up what a read brings, since a read cannot wait. A pixel reaches `beat` after four cycles.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct Queue {
    pub clock: Signal<In, Clock>,
    pub push: Signal<In, Bit>,
    pub pixel: Signal<In, Marked>,
    /// There is room for a block, beside one that is under way.
    pub is_hungry: Signal<Out, Bit>,
    /// Straight from registers.
    pub beat: Signal<Out, Beat>,
    pub ready: Signal<In, Bit>,
    fifo: Fifo<Bits<26>>,
    level: DFF<Bits<10>>,
    pushed: DFF<Bit>,
    popped: DFF<Bit>,
    offered: DFF<Marked>,
    has_offer: DFF<Bit>,
    /// Catches the pixel that was on its way when `ready` fell, so that `ready` need not reach the memory.
    spare: DFF<Marked>,
    has_spare: DFF<Bit>,
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, level, pushed, popped, offered, has_offer, spare, has_spare);
        self.fifo.write_clock.next = self.clock.val();
        self.fifo.read_clock.next = self.clock.val();
        self.fifo.push.next = self.push.val();
        self.fifo.word.next = self.pixel.val();
        self.fifo.pop.next = !self.has_spare.q.val();

        self.pushed.d.next = self.push.val();
        self.popped.d.next = self.fifo.has_head.val() & !self.has_spare.q.val();
        if self.pushed.q.val() & !self.popped.q.val() {
            self.level.d.next = self.level.q.val() + 1;
        } else if self.popped.q.val() & !self.pushed.q.val() {
            self.level.d.next = self.level.q.val() - 1;
        }
        self.is_hungry.next = !self.level.q.val().get_bit(9);

        if !self.has_spare.q.val() {
            self.spare.d.next = self.fifo.head.val();
            self.has_spare.d.next = self.fifo.has_head.val();
        }
        if self.ready.val() | !self.has_offer.q.val() {
            self.offered.d.next = self.fifo.head.val();
            if self.has_spare.q.val() {
                self.offered.d.next = self.spare.q.val();
            }
            self.has_offer.d.next = self.has_spare.q.val() | self.fifo.has_head.val();
            self.has_spare.d.next = false;
        }
        self.beat.next.rgb = self.offered.q.val().get_bits::<24>(0);
        self.beat.next.first = self.offered.q.val().get_bit(24);
        self.beat.next.last = self.offered.q.val().get_bit(25);
        self.beat.next.valid = self.has_offer.q.val();
    }
}
