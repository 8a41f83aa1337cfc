//! The last registers before the pads.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// The pins that travel beside the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Strobes {
    pclk_enable: Bit,
    de: Bit,
    hsync: Bit,
    vsync: Bit,
}

/// Delays the syncs to meet their pixel, blanks the data, and holds every pin at 0 while stopped. The pins come
/// straight from registers, one cycle after `pixel`.
#[derive(LogicBlock, Parts)]
pub(super) struct OutputStage {
    pub clock: Signal<In, Clock>,
    /// 0 clears the pins in one cycle, and drops whatever was on its way to them.
    pub run: Signal<In, Bit>,
    pub early_de: Signal<In, Bit>,
    pub early_hsync: Signal<In, Bit>,
    pub early_vsync: Signal<In, Bit>,
    /// Follows `early_de` by the latency given to [`Self::new`].
    pub pixel: Signal<In, Bits<24>>,
    pub data: Signal<Out, Bits<24>>,
    pub de: Signal<Out, Bit>,
    pub hsync: Signal<Out, Bit>,
    pub vsync: Signal<Out, Bit>,
    pub pclk_enable: Signal<Out, Bit>,

    /// Timing codes travel in the blanking, so it is let through.
    embedded_codes: Constant<Bit>,
    quiet: Constant<Strobes>,
    delay: Vec<DFF<Strobes>>,
    strobe_pins: DFF<Strobes>,
    data_pins: DFF<Bits<24>>,
    strobes: Signal<Local, Strobes>,
}

impl OutputStage {
    pub fn new(pixel_latency_cycles: usize, embedded_codes: bool) -> Self {
        Self {
            clock: Default::default(),
            run: Default::default(),
            early_de: Default::default(),
            early_hsync: Default::default(),
            early_vsync: Default::default(),
            pixel: Default::default(),
            data: Default::default(),
            de: Default::default(),
            hsync: Default::default(),
            vsync: Default::default(),
            pclk_enable: Default::default(),
            embedded_codes: Constant::new(embedded_codes),
            quiet: Constant::new(Strobes::default()),
            delay: (0..pixel_latency_cycles).map(|_| DFF::default()).collect(),
            strobe_pins: Default::default(),
            data_pins: Default::default(),
            strobes: Default::default(),
        }
    }
}

impl Logic for OutputStage {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, strobe_pins, data_pins);
        self.strobes.next = self.quiet.val();
        self.strobes.next.pclk_enable = true;
        self.strobes.next.de = self.early_de.val();
        self.strobes.next.hsync = self.early_hsync.val();
        self.strobes.next.vsync = self.early_vsync.val();
        for i in 0..self.delay.len() {
            self.delay[i].clock.next = self.clock.val();
            if self.run.val() {
                self.delay[i].d.next = self.strobes.val();
            } else {
                self.delay[i].d.next = self.quiet.val();
            }
            self.strobes.next = self.delay[i].q.val();
        }
        if !self.run.val() {
            self.strobes.next = self.quiet.val();
        }
        self.strobe_pins.d.next = self.strobes.val();
        if self.strobes.val().de | (self.embedded_codes.val() & self.strobes.val().pclk_enable) {
            self.data_pins.d.next = self.pixel.val();
        } else {
            self.data_pins.d.next = 0.into();
        }
        self.data.next = self.data_pins.q.val();
        self.de.next = self.strobe_pins.q.val().de;
        self.hsync.next = self.strobe_pins.q.val().hsync;
        self.vsync.next = self.strobe_pins.q.val().vsync;
        self.pclk_enable.next = self.strobe_pins.q.val().pclk_enable;
    }
}
