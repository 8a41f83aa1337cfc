//! The settings of a running design: read from its panel's registers, and changed while it is lit.

mod change;
mod rebuild;

use std::collections::BTreeMap;

use eyebox_input::Refusal;

use crate::configuration::RegisterImage;
use crate::description::Description;
use crate::picture::Knob;
use crate::register::Register;
use crate::settings::{COMPENSATION, RAW_PREFIX, Settings, missing};
use crate::{Panel, Pattern, Plan, RegisterWrite};

pub use change::Change;

/// The one live key that `--set` lacks, since there it is `--source`.
const PATTERN: &str = "pattern";

/// One line of a panel's register map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedRegister<Address = u8> {
    /// Its address.
    pub address: Address,
    /// Its name.
    pub name: String,
    /// What it holds after reset, if the datasheet says.
    pub default: Option<u8>,
    /// Whether a read gives what it holds.
    pub readable: bool,
    /// Whether the factory may give each part another default.
    pub trimmed: bool,
}

impl<A> ListedRegister<A> {
    fn new(address: A, register: &Register) -> Self {
        let Register { ref name, default, write_only, trimmed, .. } = *register;
        Self { address, name: name.clone(), default, readable: !write_only, trimmed }
    }
}

impl Panel {
    /// A parallel panel's register map, in order of address.
    pub fn registers(&self) -> Vec<ListedRegister> {
        let registers = self.parallel().into_iter().flat_map(|panel| &panel.registers);
        registers.map(|(address, register)| ListedRegister::new(address.0, register)).collect()
    }

    /// A DSI panel's. Only I2C can read them.
    pub fn dsi_registers(&self) -> Vec<ListedRegister<u16>> {
        let registers = self.dsi().into_iter().flat_map(|panel| &panel.registers);
        registers.map(|(address, register)| ListedRegister::new(address.0, register)).collect()
    }
}

/// The refusal of a key that is not among the `live` ones. `flag` gives it to a build.
pub(crate) fn needs_a_build(key: &str, flag: &str, live: &[&str]) -> Refusal {
    Refusal::new(
        format!("{key} cannot change while the design runs"),
        format!("build again with {flag}; the keys that can change are {}", live.join(", ")),
    )
}

/// A design as it runs now, which a host may have taken far from its plan.
///
/// ```
/// use eyebox_panels::{Live, Panel, Pattern, Request};
///
/// let plan = Request::new(Panel::named("dsb-2270-s000")?).plan()?;
/// let live = Live::new(&plan, [(0x05, 0xA1)].into(), Some(Pattern::Bars), true)?;
/// assert_eq!(live.get("flip")?.as_deref(), Some("h"));
/// assert_eq!(live.change(&[("flip".into(), "v".into())])?.writes[0].value, 0xA2);
/// # Ok::<(), eyebox_input::Refusal>(())
/// ```
pub struct Live<'a> {
    plan: &'a Plan,
    /// As its file has it. The plan's is adjusted by the settings.
    panel: Panel,
    /// That of `panel`.
    description: Description,
    registers: BTreeMap<u8, u8>,
    /// The planned registers, under those that were read.
    image: RegisterImage<'a>,
    /// `None` if the source is not a pattern.
    pattern: Option<Pattern>,
    compensating: bool,
}

impl<'a> Live<'a> {
    /// `registers` were read from the panel: none, if it is off. `compensating` is the firmware's switch.
    pub fn new(
        plan: &'a Plan,
        registers: BTreeMap<u8, u8>,
        pattern: Option<Pattern>,
        compensating: bool,
    ) -> Result<Self, Refusal> {
        let panel = Panel::parse(plan.panel.name(), plan.panel.file())?;
        let Some((adjusted, description)) = plan.panel.parallel().zip(panel.parallel().cloned()) else {
            let cause = format!("{} has a script, and no registers that hold its settings", plan.panel.title());
            return Err(Refusal::new(cause, "change it through `Plan::change_script`"));
        };
        let held = |register: ListedRegister| {
            let (address, purpose) = (register.address, register.name);
            let &value = registers.get(&address).filter(|_| register.readable)?;
            Some(RegisterWrite { address, value, keep: 0, read_back: true, purpose })
        };
        let held = panel.registers().into_iter().filter_map(held);
        let planned = plan.sequence.registers().into_iter().flat_map(|registers| &registers.configuration);
        let mut image = bare_image(adjusted, plan)?.with(planned.cloned().chain(held));
        image.fills_glass = plan.given.iter().any(|(key, value)| key == "stretch" && value == "on");
        Ok(Self { plan, panel, description, registers, image, pattern, compensating })
    }

    /// Every key but the raw registers: first those of the design, then those of `--set`.
    pub fn keys(&self) -> Vec<&'static str> {
        let settings = self.panel.settings().into_iter().map(|setting| setting.key);
        let design = self.design().map(|(key, _)| key);
        design
            .into_iter()
            .chain(self.pattern.map(|_| PATTERN))
            .chain(settings.filter(|key| !key.starts_with(RAW_PREFIX)))
            .collect()
    }

    /// The value of one of [`Self::keys`], as a user would type it. `None` if it is in registers, and none was read.
    pub fn get(&self, key: &str) -> Result<Option<String>, Refusal> {
        let key = self.find(key)?;
        if let Some(knob) = self.knobs().find(|knob| knob.key == key) {
            return Ok((!self.registers.is_empty()).then(|| knob.get(&self.image)));
        }
        Ok(match key {
            PATTERN => self.pattern.map(|pattern| pattern.name().to_owned()),
            COMPENSATION => Some(if self.compensating { "on" } else { "off" }.to_owned()),
            _ => {
                let design = self.design().into_iter().find(|&(own, _)| own == key);
                design.map(|(_, value)| value).or_else(|| self.plan.settings.get(key).cloned())
            }
        })
    }

    fn design(&self) -> [(&'static str, String); 4] {
        [
            ("panel", self.panel.name().to_owned()),
            ("mode", self.plan.mode.name.clone()),
            ("format", self.plan.format.name().to_owned()),
            ("source", self.pattern.map_or(self.plan.source.clone(), crate::Source::Pattern).to_string()),
        ]
    }

    fn find(&self, typed: &str) -> Result<&'static str, Refusal> {
        if self.pattern.is_none() && typed.trim().eq_ignore_ascii_case(PATTERN) {
            let cause = format!("this design has no patterns: its source is {}", self.plan.source);
            return Err(Refusal::new(cause, "set the panel's own test-pattern, or build with --source pattern:NAME"));
        }
        let keys = self.keys();
        let key = keys.iter().find(|key| key.eq_ignore_ascii_case(typed.trim()));
        key.copied().ok_or_else(|| missing(self.panel.title(), typed.trim(), &keys))
    }

    /// The picture settings that can change.
    fn knobs(&self) -> impl DoubleEndedIterator<Item = Knob<'a>> + use<'a> {
        self.image.panel.settings.knobs().into_iter().filter(|knob| knob.live)
    }

    /// What was given to the build, and only a build can change.
    fn fixed_settings(&self) -> Vec<(String, String)> {
        let settings = self.panel.settings();
        let is_fixed = |key: &str| settings.iter().any(|setting| setting.key == key && !setting.live);
        self.plan.given.iter().filter(|(key, _)| is_fixed(key)).cloned().collect()
    }

    /// The registers that a build with `given` would come to.
    fn built_with(&self, given: &[(String, String)]) -> Result<RegisterImage<'a>, Refusal> {
        let (settings, bare) = (Settings::resolve(&self.description, given)?, bare_image(self.image.panel, self.plan)?);
        Ok(bare.clone().with(bare.configure(&settings)?.writes))
    }
}

fn bare_image<'a>(panel: &'a Description, plan: &'a Plan) -> Result<RegisterImage<'a>, Refusal> {
    RegisterImage::new(panel, &plan.mode, plan.format, plan.clocks.video_hz.into())
}
