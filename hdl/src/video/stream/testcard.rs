//! The test card as a stream: what `build` feeds to `--source stream`, and a stand-in for a source of your own.

use eyebox_panels::Pattern;
use rust_hdl::prelude::*;

use super::Beat;
use crate::step::Parts;
use crate::video::pattern::{PatternGenerator, pattern_number};

/// A column or a row.
type Place = Bits<13>;

/// An AXI4-Stream video source that repeats the test card. It needs one idle cycle after each line.
///
/// ```
/// use eyebox_hdl::{verilog, video::TestcardStream};
///
/// assert!(verilog(TestcardStream::new(800, 600), "card").contains("tvalid"));
/// ```
#[derive(LogicBlock, Parts)]
pub struct TestcardStream {
    /// At least as fast as the pixels are wanted.
    pub clock: Signal<In, Clock>,
    /// The sink takes a valid pixel in this cycle.
    pub tready: Signal<In, Bit>,
    /// The other outputs hold a pixel, and keep it until `tready`. The first comes once `tready` has been 1.
    pub tvalid: Signal<Out, Bit>,
    /// Red in bits 23 to 16, green in 15 to 8, blue in 7 to 0.
    pub tdata: Signal<Out, Bits<24>>,
    /// The first pixel of a frame.
    pub tuser: Signal<Out, Bit>,
    /// The last pixel of a line.
    pub tlast: Signal<Out, Bit>,

    last_column: Constant<Place>,
    last_row: Constant<Place>,
    card: Constant<Bits<4>>,
    painter: PatternGenerator,
    column: DFF<Place>,
    row: DFF<Place>,
    in_line: DFF<Bit>,
    in_frame: DFF<Bit>,
    past_start: DFF<Bit>,
    /// The marks of the pixel that the painter is giving.
    painted: DFF<Beat>,
    /// The painter cannot wait, so the pixel that is on its way when `tready` falls waits here.
    held: DFF<Beat>,
    offer: Signal<Local, Beat>,
    steps: Signal<Local, Bit>,
    ends_line: Signal<Local, Bit>,
}

impl TestcardStream {
    /// Both are in pixels, from 1 to 4,096.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            clock: Signal::default(),
            tready: Signal::default(),
            tvalid: Signal::default(),
            tdata: Signal::default(),
            tuser: Signal::default(),
            tlast: Signal::default(),
            last_column: Constant::new((width - 1).to_bits()),
            last_row: Constant::new((height - 1).to_bits()),
            card: Constant::new(pattern_number(Pattern::Testcard)),
            painter: PatternGenerator::new(width, height),
            column: DFF::default(),
            row: DFF::default(),
            in_line: DFF::default(),
            in_frame: DFF::default(),
            past_start: DFF::default(),
            painted: DFF::default(),
            held: DFF::default(),
            offer: Signal::default(),
            steps: Signal::default(),
            ends_line: Signal::default(),
        }
    }
}

impl Logic for TestcardStream {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, column, row, in_line, in_frame, past_start, painted, held);
        clock!(self, clock, painter);
        self.steps.next = self.in_line.q.val() & self.tready.val();
        self.ends_line.next = self.column.q.val() == self.last_column.val();
        self.painter.pattern.next = self.card.val();
        self.painter.de.next = self.in_line.q.val();
        self.painter.advance.next = self.tready.val();
        self.painter.last_pixel.next = self.ends_line.val();
        self.painter.next_line.next = self.steps.val() & self.ends_line.val();
        self.painter.active_line.next = self.in_frame.q.val();
        self.painter.last_line.next = self.row.q.val() == self.last_row.val();

        self.in_line.d.next = true;
        self.in_frame.d.next = true;
        if self.steps.val() {
            self.past_start.d.next = true;
            self.column.d.next = self.column.q.val() + 1;
            if self.ends_line.val() {
                self.in_line.d.next = false;
                self.column.d.next = 0.into();
                self.row.d.next = self.row.q.val() + 1;
                if self.row.q.val() == self.last_row.val() {
                    self.in_frame.d.next = false;
                    self.past_start.d.next = false;
                    self.row.d.next = 0.into();
                }
            }
        }
        self.painted.d.next.valid = self.steps.val();
        self.painted.d.next.first = !self.past_start.q.val();
        self.painted.d.next.last = self.ends_line.val();

        self.offer.next = self.painted.q.val();
        self.offer.next.rgb = self.painter.pixel.val();
        if self.held.q.val().valid {
            self.offer.next = self.held.q.val();
        }
        self.held.d.next = self.offer.val();
        self.held.d.next.valid = self.offer.val().valid & !self.tready.val();
        self.tvalid.next = self.offer.val().valid;
        self.tdata.next = self.offer.val().rgb;
        self.tuser.next = self.offer.val().first;
        self.tlast.next = self.offer.val().last;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::replay::Replay;

    #[test]
    fn frames_are_the_test_card_however_the_sink_stalls() {
        let (width, height) = (40, 33);
        let mut replay = Replay::new(|| TestcardStream::new(width, height), |source| &mut source.clock);
        let (mut taken, mut cycle) = (0, 0_u32);
        while taken < 2 * width * height {
            cycle += 1;
            let (source, (x, y)) = (&mut replay.block, (taken % width, taken / width % height));
            source.tready.next = cycle.wrapping_mul(0x9E37_79B9) >> 29 > 2;
            if source.tvalid.val() {
                let [red, green, blue] = Pattern::Testcard.pixel(x, y, width, height);
                assert_eq!(source.tdata.val().index() as u32, u32::from_be_bytes([0, red, green, blue]), "{x}, {y}");
                assert_eq!((source.tuser.val(), source.tlast.val()), ((x, y) == (0, 0), x == width - 1));
                taken += u32::from(source.tready.next);
            }
            replay.cycle();
        }
        replay.check();
    }
}
