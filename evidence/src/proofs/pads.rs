//! No pin of a board top is driven high into an unpowered panel.

use anyhow::Result;
use eyebox_boards::{Board, DsiInterface, Interface, Target};
use eyebox_panels::{Plan, Transport};

use super::Subject;
use super::check::{Bench, Check};
use super::modules::Modules;
use super::power::ladder_alone;

/// A board of each FPGA family. The others differ only in blocks that the proof leaves free.
const ICE40_BOARD: &str = "alchitry-cu";
const ECP5_BOARD: &str = "ecp5-evn";

pub fn checks(subject: &Subject) -> Result<Vec<Check>> {
    let (plan, core) = (&subject.plan, ladder_alone(subject)?);
    let checks = |top: Top, pin: &str, path, sound, faulty| -> Result<Vec<Check>> {
        let bench = top.bench(&top.modules, &core);
        let unguarded = top.bench(&top.modules.clone().broken(path, sound, faulty)?, &core);
        Ok(vec![
            bench.clone().proves(format!("no {pin} is high without the supplies")),
            bench.reaches(format!("each {pin} is high, and then the supplies are off")),
            unguarded.catches(format!("one {pin} that is always driven")),
        ])
    };
    if plan.dsi.is_some() {
        return checks(Top::dsi(plan)?, "DSI pin", "lane$0", "pads$hs_drive = ", "pads$hs_drive = 1'b1 | ");
    }
    let parallel =
        |board, pin| checks(Top::parallel(plan, board)?, pin, "pclk_pad", "pad$drive = drive", "pad$drive = 1'b1");
    Ok([parallel(ICE40_BOARD, "iCE40 pin")?, parallel(ECP5_BOARD, "ECP5 pin")?].into_iter().flatten().collect())
}

/// A board top with only its pads, and the ports of it that reach the panel.
struct Top {
    modules: Modules,
    rails: usize,
    open_drain: Vec<String>,
    driven: Vec<String>,
}

impl Top {
    fn parallel(plan: &Plan, board: &str) -> Result<Self> {
        let timing = plan.panel.bus_timing().unwrap_or_default();
        let interface = Interface {
            // With every data line. The other formats only leave pads out.
            data_lines: 0xFF_FFFF,
            separate_syncs: true,
            dpi: None,
            video_hz: plan.clocks.video_hz,
            sample_on_falling_edge: plan.sample_on_falling_edge,
            rails: plan.sequence.power.rails.len(),
            duty_percent: timing.duty_percent,
            hold_ns: timing.hold_ns,
            setup_ns: timing.setup_ns,
        };
        let target = Target::new(&Board::named(board)?, &interface)?;
        let lines = 0..interface.data_lines.count_ones();
        let named = ["de", "hsync", "pclk", "scl", "sda"].map(|name| format!("{name}_pad"));
        let pads: Vec<_> = lines.clone().map(|line| format!("data_pad${line}")).chain(named).collect();
        let driven = lines.map(|line| format!("data${line}")).chain(["de", "hsync", "pclk"].map(String::from));
        Self::new(&target, plan, &pads, &["scl", "sda"], driven.collect())
    }

    fn dsi(plan: &Plan) -> Result<Self> {
        let has_i2c = plan.sequence.script().is_some_and(|script| script.transport != Transport::Dcs);
        let board = Board::named(ECP5_BOARD)?;
        let (rails, lanes) = (plan.sequence.power.rails.len(), plan.dsi.map_or(0, |link| link.lanes));
        // The rate sets only the PLL, which is left free.
        let interface = DsiInterface { byte_hz: 50_000_000, lanes, has_i2c, rails, stream_hz: None };
        let bus: &[&str] = if has_i2c { &["scl$0", "sda$0"] } else { &[] };
        let bus_pads = bus.iter().map(|port| port.replace('$', "_pad$"));
        let pads: Vec<_> = (0..=lanes).map(|lane| format!("lane${lane}$pads")).chain(bus_pads).collect();
        let driven = (0..=lanes).flat_map(|lane| ["hs", "lp_p", "lp_n"].map(|pin| format!("{pin}${lane}")));
        Self::new(&Target::dsi(&board, &interface)?, plan, &pads, bus, driven.collect())
    }

    fn new(
        target: &Target,
        plan: &Plan,
        pads: &[String],
        open_drain: &[&str],
        mut driven: Vec<String>,
    ) -> Result<Self> {
        let pads: Vec<_> = pads.iter().map(String::as_str).collect();
        driven.push("reset_n".to_owned());
        Ok(Self {
            modules: Modules::split(&target.sources().0, "top").keeping(&pads)?,
            rails: plan.sequence.power.rails.len(),
            open_drain: open_drain.iter().map(|&port| port.to_owned()).collect(),
            driven,
        })
    }

    fn bench(&self, top: &Modules, core: &Modules) -> Bench {
        let pins = self.open_drain.iter().chain(&self.driven).enumerate();
        let pins = pins.map(|(index, port)| format!(".{port}(driven_high[{index}])"));
        let rails = (0..self.rails).map(|rail| format!(".rail_enable${rail}(rail_enable[{rail}])"));
        let board = format!(
            "module board (output [`PINS - 1:0] driven_high, output [`RAILS - 1:0] rail_enable);
    top top ({});
endmodule\n",
            pins.chain(rails).collect::<Vec<_>>().join(", ")
        );
        Bench::new("pads.sv", core.verilog() + &top.verilog() + &board)
            .define("PINS", self.open_drain.len() + self.driven.len())
            .define("OPEN_DRAIN_PINS", self.open_drain.len())
            .define("RAILS", self.rails)
    }
}
