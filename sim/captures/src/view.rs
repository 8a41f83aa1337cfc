//! Decides from the survey what the model may be shown, and how it is strapped. What it may not see gets a note.

use std::ops::Range;

use eyebox_input::Refusal;
use eyebox_models::Sight;

use crate::SECOND_PS;
use crate::pins::{BUS, DATA, DE, HSYNC, LANE, PCLK, RESET_N};
use crate::read::Span;
use crate::sampling::{PeriodSource, Sampling};
use crate::setup::{Setup, Sheet};
use crate::survey::Survey;

/// DATA8 to DATA15, which every format uses.
const CORE_DATA: u64 = 0xFF00;
/// With fewer, a clock whose duty cycle is 40 % loses pulses.
const SAMPLES_PER_PCLK: f64 = 2.5;
/// Times that all lie on half a cycle's grid were made from the clock, and lose nothing.
const GRID_STEPS_PER_PCLK: f64 = 1.98;
/// D-PHY's shortest low-power state.
const LPX_PS: u64 = 50_000;

#[derive(Debug)]
pub(crate) struct View {
    pub sight: Sight,
    /// The pins that reach the model.
    pub shown: u64,
    /// At other times the bus is shown as idle.
    pub bus_window_ps: Range<u64>,
    pub address_pin_high: bool,
    pub by_i2c: bool,
    /// The addresses that the panel answers.
    pub addresses: Vec<u8>,
    pub notes: Vec<String>,
    /// Why the capture cannot pass, whatever the model says.
    pub problems: Vec<String>,
}

pub(crate) struct Evidence<'a> {
    pub file: &'a str,
    pub setup: &'a Setup,
    pub survey: &'a Survey,
    pub span: Span,
    pub sampling: Sampling,
    /// The pins that the file has a signal for.
    pub found: u64,
}

impl Evidence<'_> {
    pub fn view(&self) -> Result<View, Refusal> {
        let (setup, traffic, mut notes) = (self.setup, &self.survey.bus, Vec::new());
        let address_pin_high = self.strap()?;
        let (straps, shared) = setup.addresses();
        let own = straps.map(|straps| straps[usize::from(address_pin_high)]);
        let addresses: Vec<u8> = own.into_iter().chain(shared).collect();
        let is_called = addresses.iter().any(|&address| traffic.called.has(address));
        let by_i2c = !setup.takes_dcs() || setup.commands_by_i2c.unwrap_or(is_called);
        let by_lane = !by_i2c && self.sees(LANE) && self.survey.lane_edges > 2;
        let reads_lane = by_lane && self.sampling.resolution_ps <= LPX_PS;
        if by_lane && !reads_lane {
            notes.push("the commands on DSI lane 0 were not read: that takes a sample rate of 20 MHz".to_owned());
        }

        let video = self.judges_video(&mut notes);
        let sight = Sight {
            bus: if by_lane { reads_lane } else { self.sees(BUS) },
            supplies: self.sees(setup.supply_pins()),
            reset: self.sees(RESET_N),
            video,
            data: video && self.sees(CORE_DATA),
            resolution_ps: self.sampling.resolution_ps,
        };
        self.note_gaps(&sight, &mut notes);
        self.note_bus(&mut notes);

        let mut problems = Vec::new();
        if self.found & BUS == BUS && !by_lane && !addresses.iter().any(|&address| traffic.answered.has(address)) {
            problems.push(self.silence(is_called));
        } else if !(sight.bus || sight.supplies || sight.video) {
            problems.push("the capture shows nothing that can be judged".to_owned());
        }
        let parts = [
            (self.sees(BUS), BUS),
            (sight.supplies, setup.supply_pins()),
            (sight.reset, RESET_N),
            (sight.video, PCLK | DE | HSYNC),
            (sight.data, DATA),
            (reads_lane, LANE),
        ];
        let shown = parts.iter().filter(|(is_seen, _)| *is_seen).map(|(_, pins)| pins).sum();
        Ok(View { sight, shown, bus_window_ps: traffic.window(), address_pin_high, by_i2c, addresses, notes, problems })
    }

    fn sees(&self, pins: u64) -> bool {
        self.survey.known & pins == pins
    }

    fn at(&self, time_ps: u64) -> String {
        format!("{:.6} ms", (time_ps as f64 + self.span.origin_ps as f64) / 1e9)
    }

    /// An address that is acknowledged beats one that is only tried, as by a scan.
    fn strap(&self) -> Result<bool, Refusal> {
        let (Some([low, high]), shared) = self.setup.addresses() else { return Ok(false) };
        if let Some(address) = self.setup.address.filter(|&address| Some(address) != shared) {
            return Ok(address == high);
        }
        let traffic = &self.survey.bus;
        match (traffic.answered.has(low), traffic.answered.has(high)) {
            (true, true) => Err(Refusal::new(
                format!("in {}, both 0x{low:02X} and 0x{high:02X} answer, and either could be the panel", self.file),
                format!("choose with --set i2c-address=0x{low:02X}; for two panels, check once with each address"),
            )),
            (false, false) => Ok(traffic.called.has(high) && !traffic.called.has(low)),
            (_, is_high) => Ok(is_high),
        }
    }

    fn silence(&self, is_called: bool) -> String {
        if is_called {
            return "the panel never acknowledged its address\n  help: check its supplies, its reset and its strap; a \
                    test bench needs a target that pulls SDA low"
                .to_owned();
        }
        let others: Vec<_> = self.survey.bus.called.iter().map(|address| format!("0x{address:02X}")).collect();
        let traffic = match &others[..] {
            [] => "the bus carries no whole address".to_owned(),
            _ => format!("the traffic is for {}", others.join(", ")),
        };
        let lane = if self.setup.takes_dcs() { ". For DCS, capture lane 0 as d0p and d0n" } else { "" };
        format!(
            "the panel is never addressed: {traffic}\n  help: check --panel, the sample rate, and that SCL and SDA are \
             not swapped. To judge the other pins alone, give --map scl=none,sda=none{lane}"
        )
    }

    fn judges_video(&self, notes: &mut Vec<String>) -> bool {
        let Sheet::Parallel(sheet, pclk_hz) = &self.setup.sheet else { return false };
        let (clock, Sampling { period_ps, source, .. }) = (&self.survey.clock, self.sampling);
        let needed = if source == PeriodSource::Inferred { GRID_STEPS_PER_PCLK } else { SAMPLES_PER_PCLK };
        let frame_cycles = u64::from(sheet.native_total.0) * u64::from(sheet.native_total.1);
        // A few edges come as a simulation leaves its reset.
        let is_window = clock.syncs_unclocked > 8
            || clock.syncs_before > 8 && clock.syncs_after > 8 && clock.cycles < 2 * frame_cycles;
        let obstacle = if self.found & (PCLK | DE | HSYNC) == 0 {
            return false;
        } else if !self.sees(PCLK | if self.setup.embedded_syncs { CORE_DATA } else { DE | HSYNC }) {
            "it takes pclk, de and hsync, or with --format bt656 pclk and data8 to data15".to_owned()
        } else if (SECOND_PS as f64) < needed * period_ps as f64 * *pclk_hz as f64 {
            let pclk_mhz = *pclk_hz as f64 / 1e6;
            let rate_mhz = pclk_mhz * SAMPLES_PER_PCLK;
            format!("a PCLK of {pclk_mhz} MHz takes a sample rate of {rate_mhz} MHz. If yours is slower, give --mode")
        } else if is_window {
            format!("PCLK is recorded for only {} cycles, while DE and HSYNC go on", clock.cycles)
        } else {
            return true;
        };
        notes.push(format!("the video was not judged: {obstacle}"));
        false
    }

    fn note_gaps(&self, sight: &Sight, notes: &mut Vec<String>) {
        if !sight.supplies && self.found & self.setup.supply_pins() != 0 {
            notes.push(format!("the supplies were not judged: that takes all of {}", self.setup.supplies.join(", ")));
        }
        if sight.video && !sight.data && self.found & DATA != 0 {
            notes.push("the picture was not read: that takes at least data8 to data15".to_owned());
        } else if sight.data && !self.sees(DATA) {
            let missing = (DATA & !self.survey.known).count_ones();
            notes.push(format!("{missing} data lines are not in the capture, and were taken to be low"));
        }
        let lapses = self.survey.lapses;
        if lapses.count > 0 {
            let (count, first) = (lapses.count, self.at(lapses.first_ps));
            notes.push(format!("a line that turned unknown (x) kept its last level: {count} in all, first at {first}"));
        }
    }

    fn note_bus(&self, notes: &mut Vec<String>) {
        let (traffic, spikes) = (&self.survey.bus, self.survey.settler.spikes);
        if spikes.count > 0 {
            let (count, first) = (spikes.count, self.at(spikes.first_ps));
            notes.push(format!("spikes of up to 50 ns on SCL or SDA were ignored: {count} in all, first at {first}"));
        }
        let is_one_sample = |pulse_ps: u64| 2 * pulse_ps < 3 * self.sampling.period_ps;
        if traffic.shortest_pulse_ps.is_some_and(is_one_sample) && self.sampling.source != PeriodSource::Timescale {
            notes.push("some pulses of SCL are one sample long, so others may be lost: sample faster".to_owned());
        }
        // One rise may be that of the pull-up's supply.
        if traffic.early_clocks > 1 {
            let clocks = traffic.early_clocks;
            notes.push(format!("{clocks} clocks before the first START were not judged: start the capture earlier"));
        }
        if let Some(start_ps) = traffic.unfinished_ps() {
            notes.push(format!("the capture ends before a STOP for the transfer at {}", self.at(start_ps)));
        }
    }
}
