//! What a user asks for, and its check against the panel.

use std::path::Path;

use eyebox_input::{Refusal, find_by_name, read_text};

use crate::dsi::{Rate, names_a_script};
use crate::modes::{Link, Timing, television_mode};
use crate::panel::Kind;
use crate::settings::Settings;
use crate::{Clocks, Dpi, Format, INIT_SCRIPT, Panel, Pattern, Plan, Source};

pub(crate) const NOMINAL_CTRL_HZ: u32 = 12_000_000;

/// A design as the user words it. `None` stands for the default.
///
/// ```
/// use eyebox_panels::{Panel, Request};
///
/// let mut request = Request::new(Panel::all().remove(0));
/// request.settings.push(("i2c-khz".into(), "400".into()));
/// assert_eq!(request.plan()?.sequence.bus.khz, 400);
/// # Ok::<(), eyebox_input::Refusal>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// `--panel`.
    pub panel: Panel,
    /// `--mode`. The default is the panel's own, or the nearest that the format carries.
    pub mode: Option<String>,
    /// `--format`. The default is the panel's first, or `bt656` for an interlaced mode.
    pub format: Option<String>,
    /// `--source`. The default is `pattern:testcard`.
    pub source: Option<String>,
    /// Each `--set KEY=VALUE`, in order. The last value of a key wins.
    pub settings: Vec<(String, String)>,
    /// The text of the file at [`Self::init_script_path`], since planning reads no file. Without it, the plan lacks
    /// those commands, and serves only to talk to a design that has them.
    pub init_script: Option<String>,
}

impl Request {
    /// The default design for `panel`.
    pub fn new(panel: Panel) -> Self {
        Self { panel, mode: None, format: None, source: None, settings: Vec::new(), init_script: None }
    }

    /// The file that `--set init-script` names.
    pub fn init_script_path(&self) -> Option<&str> {
        let (_, path) = self.settings.iter().rfind(|(key, _)| key.trim().eq_ignore_ascii_case(INIT_SCRIPT))?;
        names_a_script(path).then(|| path.trim())
    }

    /// Fills in [`Self::init_script`]. A panel without that setting is refused for it later, in planning.
    pub fn read_init_script(&mut self) -> Result<(), Refusal> {
        if self.panel.settings().iter().any(|setting| setting.key == INIT_SCRIPT) {
            let read = |path| read_text("init script", Path::new(path));
            self.init_script = self.init_script_path().map(read).transpose()?;
        }
        Ok(())
    }

    /// Plans for the mode's nominal video clock and a 12 MHz control clock.
    pub fn plan(&self) -> Result<Plan, Refusal> {
        self.plan_with(Rate::Nominal)
    }

    /// The same, for a board whose DSI lanes send at most `max_lane_bps`. The lane rate leaves its PLL a margin
    /// where it can.
    pub fn plan_up_to(&self, max_lane_bps: u32) -> Result<Plan, Refusal> {
        self.plan_with(Rate::UpTo(max_lane_bps))
    }

    /// Plans for the clocks that a board really gives. If the video clock is beyond `clock-tolerance`, a named mode
    /// gets other totals that keep its rate. On a DSI panel, it is the byte clock, and overrules `lane-mbps`.
    pub fn plan_at(&self, clocks: Clocks) -> Result<Plan, Refusal> {
        if clocks.ctrl_hz == 0 {
            return Err(Refusal::new("the control clock is 0 Hz", format!("give its rate, such as {NOMINAL_CTRL_HZ}")));
        }
        self.plan_with(Rate::Clocks(clocks))
    }

    fn plan_with(&self, rate: Rate) -> Result<Plan, Refusal> {
        let format = self.choose_format()?;
        let source = self.choose_source()?;
        let plain = match self.panel.kind() {
            Kind::Dsi(panel) => return panel.plan(self, format, source, rate),
            Kind::Parallel(panel) => panel,
        };
        let clocks = if let Rate::Clocks(clocks) = rate { Some(clocks) } else { None };
        let settings = Settings::resolve(plain, &self.settings)?;
        let panel = settings.options.adjust(plain);
        let link = Link { panel: &panel, format };
        let mut timing = link.choose(self.mode.as_deref())?;
        let clocks =
            clocks.unwrap_or(Clocks { ctrl_hz: NOMINAL_CTRL_HZ, video_hz: timing.mode.video_clock_hz(format) });
        let adaptation = link.adapt(&mut timing, clocks.video_hz, settings.options.clock_tolerance_percent)?;
        let Timing { mode, choice, widening, .. } = timing;
        link.check_clock(&mode, clocks.video_hz.into()).map_err(|cause| {
            let cause = format!("with the video clock at {} MHz, {cause}", f64::from(clocks.video_hz) / 1e6);
            Refusal::new(cause, "use a mode that is further from the panel's limits")
        })?;
        let notes = [choice, widening, adaptation].into_iter().flatten().collect();
        let dpi = (source == Source::Dpi).then(|| {
            let (options, takes) = (&settings.options, |video_hz| link.check_clock(&mode, video_hz).is_ok());
            let shown = (&mode, format, clocks.video_hz);
            Dpi::new(shown, options.clock_tolerance_percent, options.dpi_on_falling_edge(), takes)
        });
        let panel = (self.panel.adjusted(&panel), &panel);
        Ok(Plan { dpi, ..Plan::assemble(panel, mode, format, source, clocks, &settings, notes)? })
    }

    fn choose_format(&self) -> Result<Format, Refusal> {
        let offered = self.panel.formats();
        let format = match &self.format {
            Some(name) => find_by_name("format", name, Format::ALL.map(|format| (format.name(), format)))?,
            None if self.mode.as_deref().and_then(television_mode).is_some() => Format::Bt656,
            None => offered[0],
        };
        if offered.contains(&format) {
            return Ok(format);
        }
        Err(Refusal::new(
            format!("{} does not take {}", self.panel.title(), format.name()),
            format!("its formats are {}", Vec::from_iter(offered.into_iter().map(Format::name)).join(", ")),
        ))
    }

    fn choose_source(&self) -> Result<Source, Refusal> {
        let Some(text) = &self.source else { return Ok(Source::Pattern(Pattern::Testcard)) };
        if let Some(path) = Source::image_path(text).or(text.trim().eq_ignore_ascii_case("image").then_some("")) {
            let name = Path::new(path).file_name().ok_or_else(|| {
                Refusal::new(format!("`{text}` names no picture file"), "for example, --source image:photo.jpg")
            })?;
            return Ok(Source::Image { file_name: name.to_string_lossy().into_owned(), still: None });
        }
        match text.trim().split_once(':') {
            Some((kind, name)) if kind.trim().eq_ignore_ascii_case("pattern") => {
                find_by_name("pattern", name, Pattern::ALL.map(|pattern| (pattern.name(), pattern)))
                    .map(Source::Pattern)
            }
            _ => {
                let is_bare_pattern =
                    Pattern::ALL.iter().any(|pattern| pattern.name().eq_ignore_ascii_case(text.trim()));
                if is_bare_pattern {
                    let help = format!("a pattern is named with its prefix: pattern:{}", text.trim().to_lowercase());
                    return Err(Refusal::new(format!("unknown source `{}`", text.trim()), help).about(text));
                }
                let all = Pattern::ALL.map(Source::Pattern).into_iter().chain([
                    Source::Stream,
                    Source::Framebuffer,
                    Source::Dpi,
                ]);
                let all = all.chain([Source::Image { file_name: "FILE".to_owned(), still: None }]);
                find_by_name("source", text, all.map(|source| (source.to_string(), source)))
            }
        }
    }
}
