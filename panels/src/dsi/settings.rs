//! The keys of `--set` on a DSI panel.

use std::collections::BTreeMap;
use std::path::Path;

use eyebox_input::{Hex, Refusal};

use super::options::{Options, SHARED};
use super::text::MAX_PARAMETERS;
use super::{Description, INIT_SCRIPT, names_a_script};
use crate::description::OpenPoint;
use crate::notation::{WideAddress, hex_byte};
use crate::picture::AUTO;
use crate::settings::{COMMON_ASSUMPTIONS, RAW_PREFIX, list_rows, missing, store_rows};
use crate::{Assumption, Format, Setting, Transport};

const RAW_KEY: &str = "register.XXXX";

/// What the user set. The picture settings stay as text until the mode is known.
pub(super) struct Settings {
    pub options: Options,
    /// In the order given, each register once.
    pub raw: Vec<(WideAddress, Vec<u8>)>,
    /// The init script's path, as it was given.
    pub init_script: Option<String>,
    /// The last text of each other key, trimmed and in lower case. None is `auto`.
    given: BTreeMap<String, String>,
}

impl Settings {
    /// The panel's defaults, changed by `given` in order.
    pub fn resolve(panel: &Description, given: &[(String, String)]) -> Result<Self, Refusal> {
        let options = Options::defaults(panel);
        let mut settings = Self { options, raw: Vec::new(), init_script: None, given: BTreeMap::new() };
        let known = panel.keys();
        for (typed_key, typed) in given {
            let (key, text) = (typed_key.trim().to_ascii_lowercase(), typed.trim().to_ascii_lowercase());
            if let Some(address) = key.strip_prefix(RAW_PREFIX) {
                let about_key = |refusal: Refusal| refusal.about(&key);
                let address = raw_address(panel, address).map_err(about_key)?;
                settings.raw.retain(|(own, _)| *own != address);
                if text != AUTO {
                    settings.raw.push((address, raw_values(address, &text).map_err(about_key)?));
                }
            } else if !known.contains(&key.as_str()) {
                return Err(missing(&panel.title, typed_key.trim(), &known));
            } else if key == INIT_SCRIPT {
                settings.name_init_script(typed.trim())?;
            } else if text == AUTO {
                settings.given.remove(&key);
            } else {
                settings.given.insert(key, text);
            }
        }
        store_rows(settings.options.table(panel), &settings.given, &panel.title)?;
        settings.match_eye_and_address(panel)?;
        Ok(settings)
    }

    /// Only the file's name is kept among the settings, which end up in the design.
    fn name_init_script(&mut self, path: &str) -> Result<(), Refusal> {
        self.given.remove(INIT_SCRIPT);
        self.init_script = names_a_script(path).then(|| path.to_owned());
        if self.init_script.is_some() {
            let name = Path::new(path).file_name().ok_or_else(|| {
                Refusal::new(format!("{INIT_SCRIPT}={path} names no file"), "for example, --set init-script=init.txt")
            })?;
            self.given.insert(INIT_SCRIPT.to_owned(), name.to_string_lossy().replace(char::is_control, "?"));
        }
        Ok(())
    }

    /// One pin selects both, so either setting implies the other. A third address is for both eyes.
    fn match_eye_and_address(&mut self, panel: &Description) -> Result<(), Refusal> {
        let (Some(_), &[left, right, ..]) = (&panel.settings.right_eye_flip, &panel.i2c.addresses[..]) else {
            return Ok(());
        };
        let (address, is_right) = (self.options.shared.i2c_address, self.options.is_right_eye());
        let (own, other) = if is_right { (right, left) } else { (left, right) };
        match (self.text("eye"), self.text("i2c-address")) {
            (_, None) => self.options.shared.i2c_address = own,
            (None, Some(_)) if address == right => self.options.eye = "right",
            (Some(eye), Some(_)) if address == other => {
                let cause = format!("{} does not answer at {address:#04X} as the {eye} eye", panel.title);
                return Err(Refusal::new(cause, format!("leave i2c-address out, which makes it {own:#04X}")));
            }
            _ => {}
        }
        Ok(())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.given.get(key).map(String::as_str)
    }

    /// Resolving these gives the same settings again.
    pub fn given(&self) -> Vec<(String, String)> {
        let raw = self.raw.iter().map(|(address, values)| {
            (format!("{RAW_PREFIX}{:04X}", address.0), crate::register::hex_list(values).replace(' ', ""))
        });
        self.given.clone().into_iter().chain(raw).collect()
    }

    /// Each key's value as it was given, or else its default.
    pub fn in_force(&self, panel: &Description) -> BTreeMap<String, String> {
        let all = panel.picture_settings().into_iter().chain(list_rows(self.options.clone().table(panel)));
        all.map(|setting| (setting.key.to_owned(), setting.default)).chain(self.given()).collect()
    }

    /// The assumptions that bear on this design and that the user has not overridden.
    pub fn assumptions(&self, panel: &Description, format: Format, is_smaller: bool) -> Vec<Assumption> {
        let (in_force, defaults) = (self.in_force(panel), panel.list_settings());
        let is_changed = |key: &str| {
            let default = defaults.iter().find(|setting| setting.key == key).map(|setting| &setting.default);
            in_force.iter().any(|(own, value)| own.eq_ignore_ascii_case(key) && Some(value) != default)
        };
        let holds = |with: &str| match with.split_once('=') {
            Some((key, value)) => in_force.get(key).is_some_and(|own| own == value),
            None => is_changed(with) || (with == SMALLER && is_smaller),
        };
        let bears = |point: &&OpenPoint| {
            // An assumption that comes with one value of its own key is overridden by the others.
            let comes_with_key = point.with.as_ref().is_some_and(|with| with.starts_with(&format!("{}=", point.key)));
            (point.formats.is_empty() || point.formats.contains(&format))
                && point.with.as_deref().is_none_or(holds)
                && (comes_with_key || !is_changed(&point.key))
        };
        let reads = self.options.transport(panel) != Transport::Dcs;
        let common = COMMON_ASSUMPTIONS.into_iter().filter(|&(key, ..)| {
            SHARED.contains(&key) && !is_changed(key) && (reads || !["identify", "readback"].contains(&key))
        });
        let own = panel.assumptions.iter().filter(bears).map(|point| (&*point.key, &*point.question, &*point.assumed));
        let mut all = Vec::from_iter(common.map(Assumption::new));
        all.extend(own.map(Assumption::new));
        all
    }
}

/// An assumption `with` this bears on any picture that is smaller than the glass.
pub(super) const SMALLER: &str = "smaller";

impl Description {
    pub fn list_settings(&self) -> Vec<Setting> {
        let raw = Setting {
            key: RAW_KEY,
            values: "0x00 to 0xFF, or a list".to_owned(),
            default: AUTO.to_owned(),
            help: "write register XXXX, and those after it, last; all numbers are hexadecimal",
            live: true,
        };
        let options = list_rows(Options::defaults(self).table(self));
        self.picture_settings().into_iter().chain(options).chain([raw]).collect()
    }

    pub fn keys(&self) -> Vec<&'static str> {
        self.list_settings().into_iter().map(|setting| setting.key).collect()
    }
}

/// Two digits are a DCS command.
pub(super) fn raw_address(panel: &Description, text: &str) -> Result<WideAddress, Refusal> {
    let address = match Hex::parse(text).and_then(|hex| Some((hex.digits, hex.fit::<u16>()?))) {
        Some((4, address)) => WideAddress(address),
        Some((2, code)) if panel.control.speaks_dcs() => WideAddress(code << 8),
        _ => {
            let cause = format!("`{RAW_PREFIX}{text}` needs a register of four hexadecimal digits");
            return Err(Refusal::new(cause, "write it as register.0800, register.0800H or register.0x0800"));
        }
    };
    if panel.control.switches(address.0) {
        return Err(Refusal::new(
            format!("{address} switches {}, which is safe only at its place in the power sequence", panel.title),
            "leave it out; to switch the panel in another way, change [control] in the panel file",
        ));
    }
    Ok(address)
}

fn raw_values(address: WideAddress, text: &str) -> Result<Vec<u8>, Refusal> {
    let values: Option<Vec<u8>> = text.split(',').map(hex_byte).collect();
    values.filter(|values| values.len() <= MAX_PARAMETERS).ok_or_else(|| {
        Refusal::new(
            format!("{address} cannot be `{text}`: it takes up to {MAX_PARAMETERS} hexadecimal values from 00 to FF"),
            format!("for example, --set {RAW_PREFIX}{:04X}=0x01, or 0x01,0x02 for the next register too", address.0),
        )
    })
}
