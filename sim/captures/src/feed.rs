//! The second reading of a capture: its levels go to the model's pins.

use eyebox_models::{ControlPins, DsiControlPins, DsiOptions, DsiPanel, LanePins, Options};
use eyebox_models::{PanelModel, ParallelPanel, Picture, VideoPins};

use crate::findings::{Findings, Heard};
use crate::pins::{BUS, DATA, DE, HSYNC, LANE, LP_N, LP_P, PCLK, RAILS, RESET_N, SCL, SDA, SUPPLIES, VIDEO};
use crate::setup::{Setup, Sheet};
use crate::view::View;

const CONTROL: u64 = BUS | RESET_N | SUPPLIES;
/// How often a model wants to be told the time.
const ADVANCE_PS: u64 = 1_000_000_000;

enum Panel {
    Parallel(Box<ParallelPanel>),
    Dsi(Box<DsiPanel>),
}

impl Panel {
    fn model(&mut self) -> &mut dyn PanelModel {
        match self {
            Self::Parallel(panel) => &mut **panel,
            Self::Dsi(panel) => &mut **panel,
        }
    }
}

pub(crate) struct Feeder<'a> {
    panel: Panel,
    view: &'a View,
    listener: &'a mut dyn FnMut(Heard),
    high: Option<u64>,
    advance_ps: u64,
    /// Lane 0 as the model has it.
    lane: u64,
    was_lit: bool,
    /// The glass, and how many lit frames there had been by then.
    glass: Option<Picture>,
    lit_frames: u64,
}

impl<'a> Feeder<'a> {
    pub fn new(setup: &Setup, view: &'a View, listener: &'a mut dyn FnMut(Heard)) -> Self {
        let (address_pin_high, standard_mode) = (view.address_pin_high, setup.standard_mode);
        let mut panel = match &setup.sheet {
            Sheet::Parallel(sheet, _) => {
                let options = Options { address_pin_high, standard_mode, ..Options::default() };
                Panel::Parallel(ParallelPanel::new((**sheet).clone(), options).into())
            }
            Sheet::Dsi(sheet) => {
                let options =
                    DsiOptions { address_pin_high, standard_mode, im0_high: view.by_i2c, ..DsiOptions::default() };
                Panel::Dsi(DsiPanel::new((**sheet).clone(), options).into())
            }
        };
        panel.model().limit_sight(view.sight);
        Self { panel, view, listener, high: None, advance_ps: 0, lane: 0, was_lit: false, glass: None, lit_frames: 0 }
    }

    /// The pins in `high` are high from now on, and the others low.
    #[inline]
    pub fn add(&mut self, time_ps: u64, high: u64) {
        // An unseen supply is on, an unseen reset is high and an unseen bus is idle.
        let shown = self.view.shown & if self.view.bus_window_ps.contains(&time_ps) { !0 } else { !BUS };
        let high = high & shown | CONTROL & !shown;
        let Some(before) = self.high.replace(high) else {
            self.control(time_ps, high);
            return self.video_levels(time_ps, high);
        };
        let changed = before ^ high;
        // Within one sample the order is unknown, so it is taken to be the right one: supplies on first, off last.
        let is_powering_down = changed & before & SUPPLIES != 0;
        if changed & CONTROL != 0 && !is_powering_down {
            self.control(time_ps, high);
        }
        if let Panel::Parallel(panel) = &mut self.panel {
            if changed & high & PCLK != 0 {
                // As a flip-flop does, it takes the levels from before the edge.
                panel.pclk_rise(time_ps, video_pins(before));
            }
            if is_powering_down || changed & VIDEO != 0 && high & SUPPLIES != SUPPLIES {
                self.video_levels(time_ps, high);
            }
        } else if changed & LANE != 0 || is_powering_down {
            self.follow_lane(time_ps, before, high);
        }
        if is_powering_down {
            self.control(time_ps, high);
        }
        if time_ps >= self.advance_ps {
            self.advance_ps = time_ps + ADVANCE_PS;
            self.panel.model().advance(time_ps);
        }
    }

    pub fn finish(mut self, time_ps: u64) -> Findings {
        self.panel.model().advance(time_ps);
        self.keep_glass();
        self.pass_on_transfers();
        let (model, view) = (self.panel.model(), self.view);
        Findings {
            lit: self.was_lit,
            violations: model.violations().to_vec(),
            problems: view.problems.clone(),
            warnings: model.warnings().to_vec(),
            notes: view.notes.clone(),
            unjudged: model.unjudged(),
            timing: model.timing(),
            frame: self.glass.or_else(|| model.received()).filter(|_| view.sight.data),
            commands: model.commands().to_vec(),
            events: model.events().to_vec(),
        }
    }

    fn control(&mut self, time_ps: u64, high: u64) {
        self.keep_glass();
        let [reset_n, scl, sda] = [RESET_N, SCL, SDA].map(|pin| high & pin != 0);
        let rails = RAILS.map(|pin| high & pin != 0);
        match &mut self.panel {
            Panel::Parallel(panel) => {
                // The model has two supplies: the first, and all of them together.
                let van = if self.view.shown & RAILS[1] == 0 { rails[0] } else { rails[1] && rails[2] };
                panel.control(time_ps, ControlPins { vdd: rails[0], van, reset_n, scl, sda });
            }
            Panel::Dsi(panel) => panel.control(time_ps, DsiControlPins { rails, reset_n, scl, sda }),
        }
        self.pass_on_transfers();
    }

    fn video_levels(&mut self, time_ps: u64, high: u64) {
        match &mut self.panel {
            Panel::Parallel(panel) if self.view.sight.video => panel.video_levels(time_ps, video_pins(high)),
            Panel::Parallel(_) => {}
            Panel::Dsi(_) => self.follow_lane(time_ps, 0, high),
        }
    }

    /// A logic analyser cannot see into a high-speed burst, so for the model the lane rests in LP-11 through it.
    fn follow_lane(&mut self, time_ps: u64, before: u64, high: u64) {
        let Panel::Dsi(panel) = &mut self.panel else { return };
        let lane = high & LANE;
        let is_burst = self.lane == LANE && (lane == LP_N || before & LANE != LANE);
        if lane != self.lane && (!is_burst || high & SUPPLIES != SUPPLIES) {
            self.lane = lane;
            let [lp_p, lp_n] = [LP_P, LP_N].map(|pin| u8::from(lane & pin != 0));
            panel.lanes(time_ps, LanePins { hs_enable: 0, lp_p, lp_n });
            self.was_lit |= panel.is_lit();
        }
    }

    /// Any change of a control pin may put the light out.
    fn keep_glass(&mut self) {
        let model = self.panel.model();
        self.was_lit |= model.is_lit();
        if self.view.sight.data && model.is_lit() && model.lit_frames() > self.lit_frames {
            (self.glass, self.lit_frames) = (Some(model.glass()), model.lit_frames());
        }
    }

    fn pass_on_transfers(&mut self) {
        let panel = self.panel.model();
        for transfer in panel.take_transfers() {
            (self.listener)(Heard { transfer: &transfer, panel, addresses: &self.view.addresses });
        }
    }
}

#[inline]
fn video_pins(high: u64) -> VideoPins {
    VideoPins { data: (high & DATA) as u32, de: high & DE != 0, hsync: high & HSYNC != 0 }
}
