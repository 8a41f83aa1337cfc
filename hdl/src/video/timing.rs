//! Raster timing. VESA DMT 1.13.

use eyebox_panels::{Axis, Polarity};
use rust_hdl::prelude::*;

use crate::step::Parts;

/// A cycle of a line, or a line of a frame, counted from the leading edge of the sync pulse.
type Position = Bits<13>;

/// How far one axis has come. The flags stay set until it wraps, so only the counter's first arrival at a position
/// matters, and to see that it is enough to test the position's 1-bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Progress {
    past_sync: Bit,
    past_back_porch: Bit,
    past_active: Bit,
    /// At the last position. Also set while stopped, which resets the rest at no cost.
    wrap: Bit,
}

/// The outputs of one axis, a cycle behind its [`Progress`].
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Shown {
    pulse: Bit,
    active: Bit,
    last: Bit,
}

/// Counts out the lines and frames of one mode.
///
/// ```text
///          | sync | back porch |     active     | front porch |
/// pulse   _/------\___________________________________________/--
/// de      _____________________/----------------\________________
/// ```
///
/// Lines and frames both start with their sync pulse, so VSYNC changes only on the leading edge of HSYNC. The ports are
/// the public fields. Each output comes from a register, and all are in step with each other.
///
/// # Latency
///
/// The first frame starts two cycles after `run` rises (one, if it is 1 from power-on). The outputs are idle one cycle
/// after it falls.
///
/// # Example
///
/// ```
/// # use eyebox_hdl::video::TimingGenerator;
/// # use eyebox_panels::{Axis, Polarity};
/// use rust_hdl::prelude::*;
///
/// let line = Axis { active: 8, front_porch: 1, sync: 2, back_porch: 3, polarity: Polarity::Negative };
/// let frame = Axis { active: 4, ..line };
/// let mut timing = TimingGenerator::new(line, frame);
/// timing.run.next = true;
///
/// let mut pixels = 0;
/// for _ in 0..line.total() * frame.total() {
///     for level in [false, true] {
///         timing.clock.next = level.into();
///         assert!(simulate(&mut timing, 100));
///     }
///     pixels += u32::from(timing.de.val());
/// }
/// assert_eq!(pixels, 8 * 4);
/// ```
#[derive(LogicBlock, Parts)]
pub struct TimingGenerator {
    /// One pixel a cycle.
    pub clock: Signal<In, Clock>,
    /// While 0, the raster waits at its start, with the syncs between pulses and the other outputs 0.
    pub run: Signal<In, Bit>,
    /// 1 during each pixel of the picture.
    pub de: Signal<Out, Bit>,
    /// At the mode's polarity.
    pub hsync: Signal<Out, Bit>,
    /// At the mode's polarity.
    pub vsync: Signal<Out, Bit>,
    /// 1 during the last pixel of each line of the picture.
    pub last_pixel: Signal<Out, Bit>,
    /// 1 throughout the lines of the picture, their blanking included.
    pub active_line: Signal<Out, Bit>,
    /// 1 throughout the last line of the picture.
    pub last_line: Signal<Out, Bit>,

    // In each pair, 0 is horizontal and 1 is vertical.
    position_mask: [Constant<Position>; 2],
    sync_end: [Constant<Position>; 2],
    back_porch_end: [Constant<Position>; 2],
    active_end: [Constant<Position>; 2],
    before_wrap: [Constant<Position>; 2],
    negative: [Constant<Bit>; 2],
    position: [DFF<Position>; 2],
    progress: [DFF<Progress>; 2],
    shown: [DFF<Shown>; 2],
    advance: Signal<Local, Bit>,
    in_picture_line: Signal<Local, Bit>,
    zeros: Signal<Local, Position>,
    was: Signal<Local, Progress>,
    now: Signal<Local, Progress>,
    show: Signal<Local, Shown>,
}

impl TimingGenerator {
    /// The most pixels in a line, and lines in a frame, blanking included.
    pub const MAX_TOTAL: u32 = 4096;

    /// A generator fixed at this line, in pixels, and this frame, in lines. Porches may be 0.
    ///
    /// # Panics
    ///
    /// If the picture or a sync pulse is empty, or a total is above [`Self::MAX_TOTAL`].
    pub fn new(horizontal: Axis, vertical: Axis) -> Self {
        Self::with_clocks_per_pixel([horizontal, vertical], 1)
    }

    /// Each pixel lasts one or two cycles, and `last_pixel` marks only the last of them.
    pub(super) fn with_clocks_per_pixel(mut axes: [Axis; 2], clocks: u32) -> Self {
        assert!(
            axes.iter().all(|axis| axis.active > 0 && axis.sync > 0 && axis.total() <= Self::MAX_TOTAL),
            "a raster needs a picture, sync pulses, and totals of at most {}: {axes:?}",
            Self::MAX_TOTAL
        );
        let Axis { active, front_porch, sync, back_porch, .. } = &mut axes[0];
        [active, front_porch, sync, back_porch].into_iter().for_each(|length| *length *= clocks);
        let each = |position: fn(&Axis) -> u32| axes.map(|axis| Constant::new(position(&axis).to_bits()));
        Self {
            clock: Default::default(),
            run: Default::default(),
            de: Default::default(),
            hsync: Default::default(),
            vsync: Default::default(),
            last_pixel: Default::default(),
            active_line: Default::default(),
            last_line: Default::default(),
            position_mask: each(|axis| axis.total().next_power_of_two() - 1),
            sync_end: each(|axis| axis.sync - 1),
            back_porch_end: each(|axis| axis.sync + axis.back_porch - 1),
            active_end: each(|axis| axis.sync + axis.back_porch + axis.active - 1),
            before_wrap: each(|axis| axis.total() - 2),
            negative: axes.map(|axis| Constant::new(axis.polarity == Polarity::Negative)),
            position: Default::default(),
            progress: Default::default(),
            shown: Default::default(),
            advance: Default::default(),
            in_picture_line: Default::default(),
            zeros: Default::default(),
            was: Default::default(),
            now: Default::default(),
            show: Default::default(),
        }
    }
}

impl Logic for TimingGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        self.advance.next = true;
        self.in_picture_line.next = self.progress[1].q.val().past_back_porch & !self.progress[1].q.val().past_active;
        for i in 0..2 {
            self.position[i].clock.next = self.clock.val();
            self.progress[i].clock.next = self.clock.val();
            self.shown[i].clock.next = self.clock.val();
            self.zeros.next = !self.position[i].q.val();
            self.was.next = self.progress[i].q.val();
            self.now.next = self.was.val();
            self.position[i].d.next = self.position[i].q.val();
            if self.advance.val() {
                if self.was.val().wrap {
                    self.position[i].d.next = 0.into();
                } else {
                    self.position[i].d.next = (self.position[i].q.val() + 1) & self.position_mask[i].val();
                }
                // As gates: from an `if`, yosys makes each comparison a clock enable, which is slow to route.
                self.now.next.past_sync = !self.was.val().wrap
                    & (self.was.val().past_sync | ((self.zeros.val() & self.sync_end[i].val()) == 0));
                self.now.next.past_back_porch = !self.was.val().wrap
                    & (self.was.val().past_back_porch | ((self.zeros.val() & self.back_porch_end[i].val()) == 0));
                self.now.next.past_active = !self.was.val().wrap
                    & (self.was.val().past_active | ((self.zeros.val() & self.active_end[i].val()) == 0));
                self.now.next.wrap = !self.was.val().wrap & ((self.zeros.val() & self.before_wrap[i].val()) == 0);
            }
            if !self.run.val() {
                // `wrap` takes a cycle to clear the flags, in which a restart would let a pixel out.
                self.now.next.past_back_porch = false;
                self.now.next.wrap = true;
            }
            self.progress[i].d.next = self.now.val();
            self.advance.next = self.was.val().wrap;

            self.show.next.pulse = self.run.val() & !self.was.val().past_sync & !self.was.val().wrap;
            self.show.next.active = self.run.val()
                & self.in_picture_line.val()
                & self.was.val().past_back_porch
                & !self.was.val().past_active;
            self.show.next.last = self.show.val().active & ((self.zeros.val() & self.active_end[i].val()) == 0);
            self.shown[i].d.next = self.show.val();
        }
        self.hsync.next = self.shown[0].q.val().pulse ^ self.negative[0].val();
        self.vsync.next = self.shown[1].q.val().pulse ^ self.negative[1].val();
        self.de.next = self.shown[0].q.val().active;
        self.last_pixel.next = self.shown[0].q.val().last;
        self.active_line.next = self.shown[1].q.val().active;
        self.last_line.next = self.shown[1].q.val().last;
    }
}
