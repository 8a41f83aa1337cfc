//! The verdict on a run with faults can fail: each flaw of a driver is named.

use eyebox_hdl::{ControlOutputs, Inputs, VideoOutputs};
use eyebox_sim::{Engine, Verilated};

use crate::host::SLOW_TINY;
use crate::injection::{inject, inject_into};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    NoTimeOut,
    MixesUpItsCodes,
    IgnoresEnable,
    ResetsWhileLit,
    NoSupervision,
    NoSecondTry,
    MissesTheFirstNack,
    NoSpikeFilter,
    DropsAllSuppliesAtOnce,
    SpoilsThePicture,
}

/// A sound core, with a flaw at its pins.
struct Flawed {
    core: Verilated,
    flaw: Flaw,
    inputs: Option<Inputs>,
    /// The falls of SCL so far.
    clocks: u32,
    /// For how many more cycles SCL reads as low.
    spike_cycles: u32,
}

impl Flawed {
    fn is_enabled(&self) -> bool {
        self.inputs.is_some_and(|inputs| inputs.enable)
    }

    fn has_stopped(&self) -> bool {
        let outputs = self.core.control_outputs();
        match self.flaw {
            Flaw::NoTimeOut => {
                self.inputs.is_some_and(|inputs| !inputs.scl_in) && !outputs.scl_low && self.is_enabled()
            }
            Flaw::NoSupervision => outputs.lit && self.is_enabled(),
            Flaw::NoSecondTry => self.clocks > 0 && outputs.rail_enable == 0,
            _ => false,
        }
    }
}

impl Engine for Flawed {
    fn name(&self) -> &'static str {
        "flawed"
    }

    fn set_inputs(&mut self, inputs: Inputs) {
        self.inputs = Some(inputs);
    }

    fn ctrl_edge(&mut self) {
        let (Some(mut inputs), false) = (self.inputs, self.has_stopped()) else { return };
        let pulled_scl = self.core.control_outputs().scl_low;
        self.spike_cycles = if !inputs.scl_in && !pulled_scl { 8 } else { self.spike_cycles.saturating_sub(1) };
        match self.flaw {
            Flaw::IgnoresEnable => inputs.enable = true,
            Flaw::MissesTheFirstNack => inputs.sda_in &= self.clocks != 9,
            Flaw::NoSpikeFilter => inputs.scl_in &= self.spike_cycles == 0,
            _ => {}
        }
        self.core.set_inputs(inputs);
        self.core.ctrl_edge();
        self.clocks += u32::from(self.core.control_outputs().scl_low && !pulled_scl);
    }

    fn video_edge(&mut self) {
        self.core.video_edge();
    }

    fn control_outputs(&self) -> ControlOutputs {
        let mut outputs = self.core.control_outputs();
        match self.flaw {
            Flaw::MixesUpItsCodes if outputs.fault == 3 => outputs.fault = 4,
            Flaw::ResetsWhileLit => outputs.reset_n &= self.is_enabled(),
            Flaw::NoSecondTry if self.has_stopped() => outputs.fault = 1,
            Flaw::DropsAllSuppliesAtOnce if !self.is_enabled() && outputs.rail_enable == 1 => outputs.rail_enable = 0,
            _ => {}
        }
        outputs
    }

    fn video_outputs(&self) -> VideoOutputs {
        let video = self.core.video_outputs();
        VideoOutputs { data: video.data ^ u32::from(video.de && self.flaw == Flaw::SpoilsThePicture), ..video }
    }
}

#[test]
fn a_flawed_driver_fails_where_the_sound_one_passes() {
    for (flaw, faults, problem) in [
        (Flaw::NoTimeOut, "scl-stuck:byte=1", "the driver hung"),
        (Flaw::MixesUpItsCodes, "scl-stuck", "off with fault 4 (sda-stuck), which no injected fault calls for"),
        (Flaw::IgnoresEnable, "enable-drop", "stayed lit through `enable-drop:at=lit`"),
        // A stuck line excuses this rule, but only while it is stuck.
        (Flaw::ResetsWhileLit, "scl-stuck:byte=1,for=1ms", "no fault excuses breaking: The light is off before RESET"),
        (Flaw::NoSupervision, "panel-reset", "the core says `lit`, but the panel is dark"),
        (Flaw::NoSecondTry, "no-panel", "gave up after 1 of its 3 tries"),
        (Flaw::MissesTheFirstNack, "nack:byte=0", "no STOP followed a NACK"),
        (Flaw::NoSpikeFilter, "spike:byte=1,bit=3,after=7us", "a fault that the core must not notice"),
        (Flaw::DropsAllSuppliesAtOnce, "nack:byte=1", "not powered down in order"),
        (Flaw::SpoilsThePicture, "nack:byte=1", "pixel"),
    ] {
        inject(faults);
        let start = || Flawed { core: SLOW_TINY.core.start(), flaw, inputs: None, clocks: 0, spike_cycles: 0 };
        let problems = inject_into(start, faults).problems();
        assert!(problems.iter().any(|found| found.contains(problem)), "{flaw:?}: {problems:#?}");
    }
}

#[test]
fn a_fault_that_never_comes_is_no_pass() {
    let problems = inject_into(|| SLOW_TINY.core.start(), "no-panel nack:at=lit").problems();
    assert_eq!(problems, ["`nack:at=lit` never came: the run did not get there"]);
}
