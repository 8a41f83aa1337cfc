//! Holds the incoming timing against the mode's.

use eyebox_panels::Mode;
use rust_hdl::prelude::*;

use crate::step::Parts;
use crate::video::Beat;

/// A cycle of a line, or a line of a frame, counted from the first pixel.
type Position = Bits<13>;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Pins {
    rgb: Bits<24>,
    de: Bit,
    hsync: Bit,
    vsync: Bit,
}

/// Checks DE in every cycle, which fixes the size and both totals, and that each line has a sync.
///
/// A frame starts with the first pixel after any change of VSYNC, so neither sync's polarity matters.
#[derive(LogicBlock, Parts)]
pub(super) struct Meter {
    pub clock: Signal<In, Clock>,
    pub rgb: Signal<In, Bits<24>>,
    pub de: Signal<In, Bit>,
    pub hsync: Signal<In, Bit>,
    pub vsync: Signal<In, Bit>,
    /// Asynchronous. While 0, no frame counts, so a clock that comes back must prove its mode again.
    pub rate_is_right: Signal<In, Bit>,
    /// Rises after a whole frame that was right, and falls at the first cycle that is not.
    pub is_right: Signal<Out, Bit>,
    /// Two cycles after the pins. Valid only while `is_right`.
    pub beat: Signal<Out, Beat>,
    /// Toggles once in each frame.
    pub cue: Signal<Out, Bit>,

    last_pixel: Constant<Position>,
    before_line_end: Constant<Position>,
    last_active_line: Constant<Position>,
    last_line: Constant<Position>,
    cue_x: Constant<Position>,
    cue_y: Constant<Position>,
    no_beat: Constant<Beat>,
    rate_here: BitSynchronizer,
    coming: DFF<Pins>,
    /// The position and the flags below belong to this sample.
    current: DFF<Pins>,
    x: DFF<Position>,
    y: DFF<Position>,
    is_first: DFF<Bit>,
    at_line_end: DFF<Bit>,
    in_last_line: DFF<Bit>,
    in_width: DFF<Bit>,
    in_height: DFF<Bit>,
    had_hsync: DFF<Bit>,
    had_vsync: DFF<Bit>,
    /// Nothing has been wrong since this frame began.
    clean: DFF<Bit>,
    matching: DFF<Bit>,
    cue_parity: DFF<Bit>,
    starts: Signal<Local, Bit>,
    wrong: Signal<Local, Bit>,
}

impl Meter {
    /// `cue` toggles `cue_cycles` after each frame's first pixel.
    pub fn new(mode: &Mode, cue_cycles: u32) -> Self {
        let (line, frame) = (mode.horizontal, mode.vertical);
        let at = |position: u32| Constant::new(position.to_bits());
        Self {
            clock: Signal::default(),
            rgb: Signal::default(),
            de: Signal::default(),
            hsync: Signal::default(),
            vsync: Signal::default(),
            rate_is_right: Signal::default(),
            is_right: Signal::default(),
            beat: Signal::default(),
            cue: Signal::default(),
            last_pixel: at(line.active - 1),
            before_line_end: at(line.total() - 2),
            last_active_line: at(frame.active - 1),
            last_line: at(frame.total() - 1),
            cue_x: at(cue_cycles % line.total()),
            cue_y: at(cue_cycles / line.total()),
            no_beat: Constant::new(Beat::default()),
            rate_here: BitSynchronizer::default(),
            coming: DFF::default(),
            current: DFF::default(),
            x: DFF::default(),
            y: DFF::default(),
            is_first: DFF::default(),
            at_line_end: DFF::default(),
            in_last_line: DFF::default(),
            in_width: DFF::default(),
            in_height: DFF::default(),
            had_hsync: DFF::default(),
            had_vsync: DFF::default(),
            clean: DFF::default(),
            matching: DFF::default(),
            cue_parity: DFF::default(),
            starts: Signal::default(),
            wrong: Signal::default(),
        }
    }
}

impl Logic for Meter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, coming, current, x, y, is_first, at_line_end, in_last_line, in_width, in_height);
        clock!(self, clock, rate_here, had_hsync, had_vsync, clean, matching, cue_parity);
        self.rate_here.sig_in.next = self.rate_is_right.val();
        self.coming.d.next.rgb = self.rgb.val();
        self.coming.d.next.de = self.de.val();
        self.coming.d.next.hsync = self.hsync.val();
        self.coming.d.next.vsync = self.vsync.val();
        self.current.d.next = self.coming.q.val();
        self.had_vsync.d.next =
            (self.vsync.val() != self.coming.q.val().vsync) | (self.had_vsync.q.val() & !self.coming.q.val().de);
        self.had_hsync.d.next = (self.coming.q.val().hsync != self.current.q.val().hsync)
            | (self.had_hsync.q.val() & !self.at_line_end.q.val());
        self.starts.next = self.had_vsync.q.val() & self.coming.q.val().de;
        self.is_first.d.next = self.starts.val();

        self.x.d.next = self.x.q.val() + 1;
        self.at_line_end.d.next = !self.starts.val() & (self.x.q.val() == self.before_line_end.val());
        self.in_last_line.d.next = self.y.q.val() == self.last_line.val();
        self.in_width.d.next = self.in_width.q.val() & (self.x.q.val() != self.last_pixel.val());
        if self.at_line_end.q.val() | self.starts.val() {
            self.x.d.next = 0.into();
            self.y.d.next = self.y.q.val() + 1;
            self.in_width.d.next = true;
            self.in_height.d.next = self.in_height.q.val() & (self.y.q.val() != self.last_active_line.val());
        }
        if self.starts.val() {
            self.y.d.next = 0.into();
            self.in_height.d.next = true;
        }

        self.wrong.next = (self.current.q.val().de != (self.in_width.q.val() & self.in_height.q.val()))
            | (self.starts.val() != (self.at_line_end.q.val() & self.in_last_line.q.val()))
            | (self.at_line_end.q.val() & !self.had_hsync.q.val())
            | !self.rate_here.sig_out.val();
        self.clean.d.next = self.starts.val() | (self.clean.q.val() & !self.wrong.val());
        self.matching.d.next = !self.wrong.val() & (self.matching.q.val() | (self.starts.val() & self.clean.q.val()));
        self.cue_parity.d.next =
            self.cue_parity.q.val() ^ ((self.x.q.val() == self.cue_x.val()) & (self.y.q.val() == self.cue_y.val()));

        self.is_right.next = self.matching.q.val();
        self.cue.next = self.cue_parity.q.val();
        self.beat.next = self.no_beat.val();
        self.beat.next.rgb = self.current.q.val().rgb;
        self.beat.next.first = self.is_first.q.val();
        self.beat.next.last = !self.coming.q.val().de;
        self.beat.next.valid = self.current.q.val().de & self.matching.q.val();
    }
}
