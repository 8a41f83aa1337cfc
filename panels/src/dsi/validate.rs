//! Checks that a DSI panel's description agrees with itself.

use eyebox_input::Refusal;

use super::description::Commands;
use super::program::Program;
use super::settings::{SMALLER, Settings, raw_address};
use super::timing::Link;
use super::{Description, Rate};
use crate::Format;
use crate::description::Limits;
use crate::settings::RAW_PREFIX;
use crate::validate::{
    check_common, check_connector, check_count, check_patterns, check_register, first_repeat, flaw, require,
    unknown_setting,
};

/// What D-PHY 1.1 spans: 80 Mb/s to 1.5 Gb/s.
const UI_NS: Limits<f64> = Limits { min: 0.666, max: 12.5 };

impl Description {
    /// Later checks, and the planning, rely on the earlier ones.
    pub fn validate(&self) -> Result<(), Refusal> {
        check_common(&self.common())?;
        check_count("settings.stretch", self.settings.stretch.len())?;
        self.settings.test_pattern.iter().try_for_each(|own| check_patterns(own.codes.keys()))?;
        self.check_port()?;
        self.check_control()?;
        let lanes = (0..self.dsi.lanes.max).flat_map(|lane| [format!("DATAP{lane}"), format!("DATAN{lane}")]);
        let mut needed = Vec::from_iter(["RESET", "CLKP", "CLKN"].map(str::to_owned).into_iter().chain(lanes));
        let mut optional = Vec::from(["SCL", "SDA"].map(str::to_owned));
        if self.control.commands.contains(&Commands::I2c) {
            needed.append(&mut optional);
        }
        check_connector(&self.common(), needed, optional)?;
        let native = self.common().native_mode();
        self.registers.iter().try_for_each(|(address, register)| check_register(address, register, &native))?;
        self.window.validate()?;
        self.settings.validate(self)?;
        self.check_assumptions()?;
        self.formats.keys().try_for_each(|&format| self.check_design(format))
    }

    fn check_port(&self) -> Result<(), Refusal> {
        let (lanes, ui_ns, rates) = (self.dsi.lanes, self.dsi.ui_ns, self.dsi.lane_mbps());
        require!([1, lanes.min, lanes.max, 4].is_sorted(), "dsi.lanes must lie within 1 to 4");
        let is_usable = UI_NS.contains(ui_ns.min) && UI_NS.contains(ui_ns.max) && rates.min <= rates.max;
        require!(is_usable, "dsi.ui-ns must rise, and lie within {UI_NS}");
        require!(!self.formats.is_empty(), "[formats] is empty");
        for format in self.formats.keys() {
            let is_sent = matches!(format, Format::Rgb888 | Format::Ycbcr422);
            require!(is_sent, "[formats] has {}; DSI carries rgb888 and ycbcr422", format.name());
        }
        Ok(())
    }

    fn check_control(&self) -> Result<(), Refusal> {
        let control = &self.control;
        let is_list =
            matches!(control.commands[..], [_] | [Commands::Dcs, Commands::I2c] | [Commands::I2c, Commands::Dcs]);
        require!(is_list, "control.commands must list dcs, i2c or both");
        require!(self.power_up.reset_low_ms > 0, "power-up.reset-low-ms must be above zero");
        require!(first_repeat(&control.identity).is_none(), "control.identity names a register twice");
        let supervised = control.status.iter().flat_map(|status| status.unless.iter().chain([&status.register]));
        for address in control.temperature.iter().chain(supervised) {
            let is_readable = self.registers.get(address).is_some_and(|register| !register.write_only);
            require!(is_readable, "[control] reads {address}, which [registers] must have, and not as write-only");
        }
        if let Some(status) = &control.status {
            require!(status.value & !status.mask == 0, "control.status has a value outside its mask");
        }
        Ok(())
    }

    fn check_assumptions(&self) -> Result<(), Refusal> {
        let keys = self.keys();
        for point in &self.assumptions {
            require!(point.height_px.is_none(), "an assumption of a DSI panel takes no height-px");
            let with = point.with.as_deref().filter(|&with| with != SMALLER).and_then(|with| with.split('=').next());
            for key in with.into_iter().chain([point.key.as_str()]) {
                let is_raw = key.strip_prefix(RAW_PREFIX).is_some_and(|address| raw_address(self, address).is_ok());
                if !(is_raw || key == "mode" || keys.contains(&key)) {
                    return Err(unknown_setting(key, &[&keys[..], &["mode", SMALLER]].concat()));
                }
            }
            if let Some((key, value)) =
                point.with.as_ref().and_then(|with| with.split_once('=')).filter(|(key, _)| *key != "mode")
            {
                Settings::resolve(self, &[(key.to_owned(), value.to_owned())])?;
            }
        }
        Ok(())
    }

    /// Plans the default design over each transport, and sends every setting's default.
    fn check_design(&self, format: Format) -> Result<(), Refusal> {
        for commands in &self.control.commands {
            let name = if *commands == Commands::Dcs { "dcs" } else { "i2c" };
            let settings = Settings::resolve(self, &[("commands".to_owned(), name.to_owned())])?;
            let link = Link { panel: self, format, options: &settings.options };
            let mode = link.fit(None, Rate::Nominal).map_err(|refusal| flaw(refusal.cause().to_owned()))?.mode;
            let program = Program::new(self, &settings, &mode, format)?;
            program.script(Vec::new())?;
            program.write(&Vec::from_iter(&program.shown.parts))?;
        }
        Ok(())
    }
}
