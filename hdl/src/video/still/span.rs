//! Places the still along one side of the screen.

use rust_hdl::prelude::*;

use crate::step::Parts;

type Position = Bits<13>;
/// Bit 0 is for the first of the places that are passed together.
pub(super) type Places = Bits<2>;
/// Two's complement.
type Error = Bits<14>;

/// Spreads `stored` pixels evenly over `shown` places from `start` on (Bresenham's line algorithm). It passes one or two
/// places at a time, with an adder and a bit of each output for each.
#[derive(LogicBlock, Parts)]
pub(super) struct Span {
    pub clock: Signal<In, Clock>,
    /// Back to the screen's edge. Needed once before the first step.
    pub restart: Signal<In, Bit>,
    /// Moves on, unless `restart` is 1.
    pub advance: Signal<In, Bit>,
    /// The place is part of the still. It follows the inputs by one cycle.
    pub showing: Signal<Out, Places>,
    /// With `advance`: the next place shows the next stored pixel.
    pub step: Signal<Out, Places>,

    starts_at_edge: Constant<Bit>,
    before_start: Vec<Constant<Position>>,
    last_place: Vec<Constant<Position>>,
    first_error: Constant<Error>,
    repeat_gain: Constant<Error>,
    step_gain: Constant<Error>,
    position: DFF<Position>,
    started: DFF<Bit>,
    /// Negative while the stored pixel is to be repeated.
    error: DFF<Error>,
    gain: Signal<Local, Error>,
    error_here: Signal<Local, Error>,
    started_here: Signal<Local, Bit>,
    shown: Signal<Local, Places>,
    stepped: Signal<Local, Places>,
}

impl Span {
    pub fn new(start: u32, stored: u32, shown: u32, places: u32) -> Self {
        // For each of the places, the position at which it is `wanted`, or else one that is never reached.
        let positions = |wanted: Option<u32>| {
            let position = |place| wanted.filter(|wanted| wanted % places == place).map(|wanted| wanted / places);
            (0..places).map(|place| Constant::new(position(place).map_or(Position::mask(), u32::to_bits))).collect()
        };
        let error = |value: u32| Constant::new((value % (1 << Error::BITS)).to_bits());
        Self {
            clock: Default::default(),
            restart: Default::default(),
            advance: Default::default(),
            showing: Default::default(),
            step: Default::default(),
            starts_at_edge: Constant::new(start == 0),
            before_start: positions(start.checked_sub(1)),
            last_place: positions(Some(start + shown - 1)),
            first_error: error((stored / 2 + stored).wrapping_sub(shown)),
            repeat_gain: error(stored),
            step_gain: error(stored.wrapping_sub(shown)),
            position: Default::default(),
            started: Default::default(),
            error: Default::default(),
            gain: Default::default(),
            error_here: Default::default(),
            started_here: Default::default(),
            shown: Default::default(),
            stepped: Default::default(),
        }
    }
}

impl Logic for Span {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, started, error);
        self.error_here.next = self.error.q.val();
        self.started_here.next = self.started.q.val();
        self.shown.next = 0.into();
        self.stepped.next = 0.into();
        for i in 0..self.last_place.len() {
            self.shown.next = self.shown.val().replace_bit(i, self.started_here.val());
            self.gain.next = self.repeat_gain.val();
            if !self.error_here.val().get_bit(13) {
                self.gain.next = self.step_gain.val();
                self.stepped.next = self.stepped.val().replace_bit(i, self.advance.val() && self.started_here.val());
            }
            if self.started_here.val() {
                self.error_here.next = self.error_here.val() + self.gain.val();
            }
            self.started_here.next = (self.position.q.val() == self.before_start[i].val())
                | (self.started_here.val() & (self.position.q.val() != self.last_place[i].val()));
        }
        if self.restart.val() {
            self.position.d.next = 0.into();
            self.started.d.next = self.starts_at_edge.val();
            self.error.d.next = self.first_error.val();
        } else if self.advance.val() {
            self.position.d.next = self.position.q.val() + 1;
            self.started.d.next = self.started_here.val();
            self.error.d.next = self.error_here.val();
        }
        self.showing.next = self.shown.val();
        self.step.next = self.stepped.val();
    }
}
