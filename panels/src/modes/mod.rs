//! From the text after `--mode` to a timing that the panel takes. `docs/modes.md` has the rules.

mod cvt;
mod dmt;
mod limits;
mod listing;
mod modeline;
mod name;
mod retime;
mod television;

use eyebox_input::Refusal;

use crate::{Format, Mode};
use limits::Change;
pub(crate) use limits::{CLOCK_TOLERANCE, Link, MAX_TOTAL, check_size};
pub use listing::ListedMode;
use name::{Blanking, ModeName};

/// A mode that is too fast for a format gives way to the same picture at a multiple of this rate.
const RATE_STEP_HZ: f64 = 5.0;

const SEE_LISTING: &str = "`eyebox modes` lists what fits";

/// A mode that passed the panel's limits.
pub(crate) struct Timing {
    pub mode: Mode,
    /// Where its numbers come from.
    pub standard: &'static str,
    /// Why it is not the mode that the user may expect.
    pub choice: Option<String>,
    /// How it differs from the standard's.
    pub widening: Option<String>,
}

impl Timing {
    fn new(mode: Mode, standard: &'static str) -> Self {
        Self { mode, standard, choice: None, widening: None }
    }
}

/// What `--mode` says to a DSI panel, which has one blanking for all sizes.
pub(crate) enum Asked {
    /// Width and height, and the rate if it is given.
    Size([u32; 2], Option<f64>),
    Modeline(Mode),
}

impl Asked {
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        if modeline::is_meant(text) {
            return modeline::parse(text).map(Self::Modeline);
        }
        let name = ModeName::parse(text).filter(|name| name.blanking == Blanking::Full).ok_or_else(|| {
            let forms = "write WxH, WxH@Hz, or an X11 modeline in quotes";
            Refusal::new(format!("unknown mode `{}` for a DSI panel", text.trim()), format!("{forms}; {SEE_LISTING}"))
                .about(text)
        })?;
        Ok(Self::Size([name.width, name.height], text.contains('@').then_some(name.rate_hz)))
    }
}

/// The interlaced mode that `text` names.
pub(crate) fn television_mode(text: &str) -> Option<Mode> {
    television::all().into_iter().find(|mode| mode.name.eq_ignore_ascii_case(text.trim()))
}

impl Link<'_> {
    /// `None` stands for the panel's own mode, or else the nearest that the format carries.
    pub fn choose(&self, text: Option<&str>) -> Result<Timing, Refusal> {
        let Some(text) = text else { return self.default_mode() };
        if modeline::is_meant(text) {
            return self.exact(modeline::parse(text)?);
        }
        if let Some(mode) = television_mode(text) {
            return self.interlaced(mode);
        }
        let name = ModeName::parse(text).ok_or_else(|| {
            let forms = "write WxH@Hz such as 800x600@60, 576i, 480i, or an X11 modeline in quotes";
            Refusal::new(format!("unknown mode `{}`", text.trim()), format!("{forms}; {SEE_LISTING}")).about(text)
        })?;
        self.require_progressive(&name.to_string())?;
        self.named(&name).map_err(|cause| Refusal::new(cause, self.way_out(&name)))
    }

    fn default_mode(&self) -> Result<Timing, Refusal> {
        if self.format == Format::Bt656 {
            let [pal, ntsc] = television::all();
            return self.interlaced(pal).or_else(|refusal| self.interlaced(ntsc).map_err(|_| refusal));
        }
        let native = self.native_name();
        self.named(&native).or_else(|cause| {
            // A format of one cycle a pixel fails only by a limit that the user has lowered, and must hear of.
            let slower = self.nearest(&native).filter(|_| self.format.clocks_per_pixel() > 1);
            let mut timing = slower.ok_or_else(|| Refusal::new(&cause, self.way_out(&native)))?;
            timing.choice = Some(format!("{cause}, so the mode is {}", timing.mode.name));
            Ok(timing)
        })
    }

    fn native_name(&self) -> ModeName {
        ModeName::parse(&self.panel.native_mode().name).expect("the native mode is named WxH@Hz")
    }

    /// The panel's own timing, else DMT's, else CVT's: with reduced blanking if the bus needs that.
    fn named(&self, name: &ModeName) -> Result<Timing, String> {
        self.check_size(name.width, name.height)?;
        if *name == self.native_name() {
            let mode = self.panel.native_mode();
            let standard = if dmt::has_counts_of(&mode) { "DMT" } else { "datasheet" };
            return self.fitted(Timing::new(mode, standard), name.rate_hz);
        }
        if let Some(mode) = dmt::find(name) {
            return self.fitted(Timing::new(mode, "DMT"), name.rate_hz);
        }
        self.check_rate(&name.to_string(), name.rate_hz)?;
        if name.rate_hz > cvt::MAX_RATE_HZ {
            return Err(format!("{name} is too fast; CVT reaches {} Hz", cvt::MAX_RATE_HZ));
        }
        let computed = |name: &ModeName, standard| self.fitted(Timing::new(cvt::timing(name), standard), name.rate_hz);
        let reduced = || computed(&ModeName { blanking: Blanking::Reduced, ..*name }, "CVT-RB");
        if name.blanking == Blanking::Reduced {
            return reduced();
        }
        computed(name, "CVT").or_else(|cause| {
            let mut timing = reduced()?;
            timing.choice = Some(format!("{cause}, so the blanking is reduced"));
            Ok(timing)
        })
    }

    /// Widens what the panel needs wider. The clock is then set anew, to give `rate_hz` exactly.
    fn fitted(&self, mut timing: Timing, rate_hz: f64) -> Result<Timing, String> {
        let Timing { mode, standard, .. } = &mut timing;
        let changes = self.fit_blanking(mode);
        let word = |Change { part, unit, from, to, .. }: &Change| format!("{part} from {from} to {to} {unit}");
        let mut changed: Vec<String> = changes.iter().map(word).collect();
        // CVT rounds its clock down, which can take a rate at the panel's limit below it.
        let fell_short =
            standard.starts_with("CVT") && self.check_rate("", mode.refresh_hz(mode.pixel_clock_hz)).is_err();
        if fell_short || !changes.is_empty() {
            mode.pixel_clock_hz = ((rate_hz * mode.frame_pixels() as f64 / 1e3).round() * 1e3) as u32;
            changed.push(format!("pixel clock to {} MHz", f64::from(mode.pixel_clock_hz) / 1e6));
            let (name, title) = (&mode.name, &self.panel.title);
            timing.widening =
                Some(format!("{name} is the {standard} timing, widened for {title}: {}", changed.join(", ")));
        }
        self.check(&timing.mode).map(|()| timing)
    }

    /// A modeline is sent as it is, or not at all.
    fn exact(&self, mode: Mode) -> Result<Timing, Refusal> {
        self.require_progressive("a modeline")?;
        let rate_hz = mode.refresh_hz(mode.pixel_clock_hz);
        let name = ModeName { width: mode.width(), height: mode.height(), rate_hz, blanking: Blanking::Full };
        self.check(&mode).map_err(|cause| Refusal::new(cause, self.way_out(&name)))?;
        let Some(Change { part, unit, from, limits, .. }) = self.fit_blanking(&mut mode.clone()).into_iter().next()
        else {
            return Ok(Timing::new(mode, modeline::STANDARD));
        };
        let widened = self.fitted(Timing::new(mode, modeline::STANDARD), rate_hz);
        Err(Refusal::new(
            format!("the modeline's {part} is {from} {unit}; {} takes {limits}", self.panel.title),
            widened
                .map_or_else(|_| self.way_out(&name), |wide| format!("use --mode \"{}\"", modeline::print(&wide.mode))),
        ))
    }

    fn interlaced(&self, mode: Mode) -> Result<Timing, Refusal> {
        if self.format != Format::Bt656 {
            let cause = format!("{} is interlaced, which {} is not", mode.name, self.format.name());
            return Err(Refusal::new(cause, "use --format bt656, or a progressive mode such as 800x600@60"));
        }
        self.check(&mode).map_err(|cause| Refusal::new(cause, SEE_LISTING))?;
        Ok(Timing::new(mode, "BT.656"))
    }

    fn require_progressive(&self, what: &str) -> Result<(), Refusal> {
        if self.format != Format::Bt656 {
            return Ok(());
        }
        let help = "use --mode 576i or 480i, or --format ycbcr422-8 for a progressive mode on eight lines";
        Err(Refusal::new(format!("bt656 is interlaced, which {what} is not"), help))
    }

    /// The same picture at the highest round rate that fits, up to the one asked for.
    fn nearest(&self, name: &ModeName) -> Option<Timing> {
        let rates = self.panel.glass.refresh_hz;
        let top_hz = name.rate_hz.round().max(rates.min).min(rates.max).min(cvt::MAX_RATE_HZ);
        let round_rates = (1..=(top_hz / RATE_STEP_HZ) as u32).rev().map(|steps| f64::from(steps) * RATE_STEP_HZ);
        [top_hz]
            .into_iter()
            .filter(|&hz| hz == rates.min)
            .chain(round_rates)
            .find_map(|rate_hz| self.named(&ModeName { rate_hz, ..*name }).ok())
    }

    /// Names only what would pass.
    fn way_out(&self, name: &ModeName) -> String {
        let mut formats = self.panel.formats.keys().rev().filter(|&&format| format != Format::Bt656);
        let format = formats.find(|&&format| format != self.format && Link { format, ..*self }.named(name).is_ok());
        let mode = [*name, ModeName { width: name.width & !1, ..*name }, self.native_name()];
        let mode = mode.iter().find_map(|name| self.nearest(name));
        let format = format.map(|format| format!("--format {}", format.name()));
        let options = Vec::from_iter(format.into_iter().chain(mode.map(|found| format!("--mode {}", found.mode.name))));
        if options.is_empty() {
            SEE_LISTING.to_owned()
        } else {
            format!("use {}; {SEE_LISTING}", options.join(", or "))
        }
    }
}
