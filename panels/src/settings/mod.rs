//! The keys of `--set`: the driver's options, the picture settings, and raw registers.

mod assumptions;
mod kind;
mod options;

use std::collections::BTreeMap;

use eyebox_input::{Refusal, unknown_name};

use crate::Panel;
use crate::configuration::RegisterImage;
use crate::description::Description;
use crate::notation::{Address, hex_byte};
use crate::picture::{AUTO, Knob};

pub use assumptions::Assumption;
pub(crate) use assumptions::COMMON as COMMON_ASSUMPTIONS;
pub(crate) use kind::{Kind, Row, list_rows, store_rows};
pub(crate) use options::{COMPENSATION, CONTROLLER_KHZ, Options, rates_khz};

pub(crate) const RAW_PREFIX: &str = "register.";
const RAW_KEY: &str = "register.XX";

/// One key of `--set` on one panel, worded for a listing. Values and defaults are those of the native mode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Such as `i2c-khz`.
    pub key: &'static str,
    /// What it takes, such as `10 to 400`.
    pub values: String,
    /// Its value when it is not set, as a user would type it.
    pub default: String,
    /// What it does.
    pub help: &'static str,
    /// Whether the panel can take a new value while it is lit.
    pub live: bool,
}

/// What the user set. The picture settings stay as text until the mode is known.
pub(crate) struct Settings {
    pub options: Options,
    /// In the order given, each register once.
    pub raw: Vec<(Address, u8)>,
    /// The last text of each other key, trimmed and in lower case. None is `auto`.
    given: BTreeMap<String, String>,
    /// The options as the panel's file has them, before any of them adjusts the panel.
    plain: Vec<Setting>,
}

impl Settings {
    /// The panel's defaults, changed by `given` in order.
    pub fn resolve(panel: &Description, given: &[(String, String)]) -> Result<Self, Refusal> {
        let (options, plain) = (Options::defaults(panel), Options::list(panel));
        let mut settings = Self { options, raw: Vec::new(), given: BTreeMap::new(), plain };
        let known = keys(panel);
        for (typed_key, text) in given {
            let (key, text) = (typed_key.trim().to_ascii_lowercase(), text.trim().to_ascii_lowercase());
            if let Some(address) = key.strip_prefix(RAW_PREFIX) {
                let write = raw_write(panel, address, &text).map_err(|refusal| refusal.about(&key))?;
                settings.raw.retain(|&(address, _)| address != write.0);
                settings.raw.push(write);
            } else if !known.contains(&key.as_str()) {
                return Err(missing(&panel.title, typed_key.trim(), &known));
            } else if text == AUTO {
                settings.given.remove(&key);
            } else {
                settings.given.insert(key, text);
            }
        }
        settings.options.store(panel, &settings.given)?;
        if settings.options.moves_unity(panel) {
            // The register's default is then some other gain.
            settings.given.entry("contrast".to_owned()).or_insert_with(|| "1".to_owned());
        }
        Ok(settings)
    }

    pub fn picture(&self, key: &str) -> Option<&str> {
        self.given.get(key).map(String::as_str)
    }

    pub fn sets_raw(&self, address: Address) -> bool {
        self.raw.iter().any(|&(raw, _)| raw == address)
    }

    /// Each key's value as it was given, or else as `image` has it.
    pub fn in_force(&self, image: &RegisterImage) -> BTreeMap<String, String> {
        let knobs = image.panel.settings.knobs();
        let picture = knobs.iter().map(|knob| (knob.key, knob.get(image)));
        let options = self.plain.iter().map(|option| (option.key, option.default.clone()));
        picture.chain(options).map(|(key, value)| (key.to_owned(), value)).chain(self.given()).collect()
    }

    /// Resolving these gives the same settings again.
    pub fn given(&self) -> Vec<(String, String)> {
        self.given.clone().into_iter().chain(self.raw.iter().copied().map(raw_setting)).collect()
    }

    pub fn list(panel: &Description) -> Vec<Setting> {
        let mode = panel.native_mode();
        let image = RegisterImage::native(panel, &mode).expect("validation configured the native mode");
        let word = |knob: &Knob| {
            let Knob { key, help, live, .. } = *knob;
            Setting { key, values: knob.mapping.values(&image), default: knob.get(&image), help, live }
        };
        let raw = Setting {
            key: RAW_KEY,
            values: "0x00 to 0xFF".to_owned(),
            default: AUTO.to_owned(),
            help: "write register XX last; both numbers are hexadecimal",
            live: true,
        };
        panel.settings.knobs().iter().map(word).chain(Options::list(panel)).chain([raw]).collect()
    }
}

/// The key and the value that write one register.
pub(crate) fn raw_setting((address, value): (Address, u8)) -> (String, String) {
    (format!("{RAW_PREFIX}{:02X}", address.0), format!("{value:#04X}"))
}

pub(crate) fn keys(panel: &Description) -> Vec<&'static str> {
    let options = Options::list(panel).into_iter().map(|setting| setting.key);
    panel.settings.knobs().iter().map(|knob| knob.key).chain(options).chain([RAW_KEY]).collect()
}

/// The refusal of a key that the panel called `title` lacks.
pub(crate) fn missing(title: &str, key: &str, known: &[&str]) -> Refusal {
    let has_key = |other: &Panel| other.settings().iter().any(|own| own.key.eq_ignore_ascii_case(key));
    let others: Vec<_> = Panel::all().into_iter().filter(has_key).map(|other| other.name().to_owned()).collect();
    if others.is_empty() {
        return unknown_name("setting", key, known);
    }
    let raw_will_do = key.eq_ignore_ascii_case("brightness") && known.contains(&"pwm");
    let way_out = if raw_will_do { "there is no formula for cd/m², so use --set pwm" } else { "leave it out" };
    Refusal::new(
        format!("{title} has no setting `{key}`"),
        format!("{way_out}; the panels that have it are {}", others.join(", ")),
    )
    .about(key)
}

fn raw_write(panel: &Description, address: &str, value: &str) -> Result<(Address, u8), Refusal> {
    let Some((address, value)) = hex_byte(address).map(Address).zip(hex_byte(value)) else {
        return Err(Refusal::new(
            format!("`{RAW_PREFIX}{address}={value}` needs a register and a value, each hexadecimal from 00 to FF"),
            "for example, --set register.A8=0x36",
        ));
    };
    if address == panel.control.light.register {
        return Err(Refusal::new(
            format!("{address} lights {}, which is safe only at its place in the power sequence", panel.title),
            "leave it out; to light the panel with another value, change control.light in the panel file",
        ));
    }
    Ok((address, value))
}
