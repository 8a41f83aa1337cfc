//! From a running design back to the settings of a build.

use eyebox_input::Refusal;

use super::Live;
use crate::notation::Address;
use crate::picture::{AUTO, Knob};
use crate::settings::{COMPENSATION, Settings, raw_setting};

type Given = Vec<(String, String)>;

impl Live<'_> {
    /// The settings with which a build comes to the present registers: those that were given and still hold, and
    /// those that differ from the defaults. What no named setting can say exactly is a raw register.
    ///
    /// The second list has each register that is left out, because the write guard forbids what it holds.
    pub fn build_settings(&self) -> Result<(Given, Vec<u8>), Refusal> {
        let mut settings = self.fixed_settings();
        if self.plan.sequence.compensation().is_some() && (!self.compensating || self.given(COMPENSATION) == Some("on"))
        {
            settings.extend(self.get(COMPENSATION)?.map(|value| (COMPENSATION.to_owned(), value)));
        }
        for knob in self.knobs() {
            // These two are one register. The unit that the user chose wins, and otherwise cd/m².
            let is_said_otherwise = match knob.key {
                "brightness" => self.given("pwm").is_some(),
                "pwm" => settings.iter().any(|(key, _)| key == "brightness"),
                _ => false,
            };
            if !is_said_otherwise {
                settings.extend(self.text_for(&knob, &settings).map(|text| (knob.key.to_owned(), text)));
            }
        }
        let forbidden = self.add_raw(&mut settings)?;
        Ok((settings, forbidden))
    }

    fn given(&self, key: &str) -> Option<&str> {
        self.plan.given.iter().find(|(own, _)| own == key).map(|(_, text)| text.as_str())
    }

    /// `None` if `knob` needs no text after `earlier`, or if none gives its present value.
    fn text_for(&self, knob: &Knob, earlier: &Given) -> Option<String> {
        let present = knob.get(&self.image);
        let holds = |text: &&str| {
            let built = self.built_with(&[&earlier[..], &[(knob.key.to_owned(), (*text).to_owned())]].concat());
            built.is_ok_and(|image| knob.get(&image) == present)
        };
        let text = self.given(knob.key).into_iter().chain([AUTO, &present]).find(holds)?;
        (text != AUTO).then(|| text.to_owned())
    }

    /// Those that were given come first, in their order.
    fn add_raw(&self, settings: &mut Given) -> Result<Vec<u8>, Refusal> {
        let (panel, built) = (self.image.panel, self.built_with(settings)?);
        let given = Settings::resolve(&self.description, &self.plan.given)?;
        let is_free = |address: &Address| {
            *address != panel.control.light.register && !panel.registers[address].read_only && !given.sets_raw(*address)
        };
        let others = panel.registers.keys().copied().filter(is_free).map(|address| (address, None));
        let mut forbidden = Vec::new();
        for (address, given) in given.raw.iter().map(|&(address, value)| (address, Some(value))).chain(others) {
            let value = self.image.byte(address);
            if value == built.byte(address) && given != Some(value) {
                continue;
            }
            let rule = self.plan.sequence.registers().and_then(|registers| registers.rule(address.0));
            if rule.is_some_and(|rule| !rule.allowed.contains(&value)) {
                forbidden.push(address.0);
            } else {
                settings.push(raw_setting((address, value)));
            }
        }
        Ok(forbidden)
    }
}
