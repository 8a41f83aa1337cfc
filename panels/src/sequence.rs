//! Works out what the control domain does for one panel in one mode.

use std::collections::BTreeSet;
use std::time::Duration;

use eyebox_input::Refusal;

use crate::configuration::{RegisterImage, check_write};
use crate::description::{Description, I2c, Supply};
use crate::notation::Address;
use crate::register::Register;
use crate::settings::{Options, Settings};
use crate::{
    Bus, Clocks, Control, Format, Mode, Panel, Plan, PowerSequence, Rail, RegisterCheck, RegisterSequence,
    RegisterWrite, Sequence, Source, WriteRule,
};

/// The write guard's memory holds this many different sets of allowed values.
const MAX_GUARD_SETS: usize = 24;

impl Plan {
    /// Completes a design whose mode, format and clocks were checked. `panel` is adjusted for `settings`.
    pub(crate) fn assemble(
        (panel, description): (Panel, &Description),
        mut mode: Mode,
        format: Format,
        source: Source,
        clocks: Clocks,
        settings: &Settings,
        mut notes: Vec<String>,
    ) -> Result<Self, Refusal> {
        let options = &settings.options;
        mode.horizontal.polarity = options.hsync_polarity(format)?.unwrap_or(mode.horizontal.polarity);
        let configured = RegisterImage::new(description, &mode, format, clocks.video_hz.into())?.configure(settings)?;
        notes.extend(configured.notes);
        Ok(Self {
            panel,
            sequence: sequence(description, &mode, format, settings, configured.writes)?,
            assumptions: settings.assumptions(description, &mode, format),
            range: options.range(format)?,
            sample_on_falling_edge: options.sample_on_falling_edge(),
            shows_source: configured.shows_source,
            settings: configured.settings,
            given: settings.given(),
            host_link: options.host,
            mode,
            format,
            source,
            dpi: None,
            dsi: None,
            clocks,
            notes,
        })
    }
}

pub(crate) fn sequence(
    panel: &Description,
    mode: &Mode,
    format: Format,
    settings: &Settings,
    configuration: Vec<RegisterWrite>,
) -> Result<Sequence, Refusal> {
    let (light, options) = (&panel.control.light, &settings.options);
    Ok(Sequence {
        panel_name: panel.title.clone(),
        bus: bus(&panel.i2c, options),
        power: power(panel, mode.frame_pixels() * u64::from(format.clocks_per_pixel()), settings),
        control: Control::Registers(Box::new(RegisterSequence {
            identity: if options.identify { identity(panel)? } else { Vec::new() },
            configuration,
            light_on: light_write(panel, mode, light.on, "light on", options.readback)?,
            // The power-down goes on whatever the panel answers.
            light_off: light_write(panel, mode, light.off, "light off", false)?,
            compensation: panel.temperature.as_ref().map_or(Ok(None), |sensor| sensor.plan(panel, mode, settings))?,
            guard: guard(panel, mode)?,
        })),
    })
}

pub(crate) fn bus(i2c: &I2c, options: &Options) -> Bus {
    Bus { address: options.i2c_address, khz: options.i2c_khz, min_khz: i2c.rate_khz.min }
}

fn millis(ms: u16) -> Duration {
    Duration::from_millis(ms.into())
}

pub(crate) fn rails(supplies: &[Supply], options: &Options) -> Vec<Rail> {
    let rail = |supply: &Supply| Rail {
        name: supply.name.clone(),
        rise: millis(supply.after_on_ms) + options.switch_settling(),
        fall: millis(supply.after_off_ms) + options.switch_settling(),
    };
    supplies.iter().map(rail).collect()
}

fn power(panel: &Description, frame_cycles: u64, settings: &Settings) -> PowerSequence {
    let assumed_reload = reload_frames(panel.power_up.reload_frames, panel.native_mode().frame_pixels(), frame_cycles);
    PowerSequence {
        rails: rails(&panel.supplies, &settings.options),
        reset_low: millis(panel.power_up.reset_low_ms),
        reload_frames: settings.options.reload_frames.unwrap_or(assumed_reload),
        settle_frames: panel.power_up.settle_frames.into(),
    }
}

/// The panel is still at its native geometry while it reloads, and may count either kind of frame.
fn reload_frames(frames: u8, native_frame_cycles: u64, our_frame_cycles: u64) -> u32 {
    let covering_native = (u64::from(frames) * native_frame_cycles).div_ceil(our_frame_cycles);
    u32::try_from(covering_native).unwrap_or(u32::MAX).max(frames.into())
}

fn identity(panel: &Description) -> Result<Vec<RegisterCheck>, Refusal> {
    let check = |&address: &Address| identity_check(address.0, address, Some(panel.register(address)?));
    panel.control.identity.iter().map(check).collect()
}

/// `spelt` is the address as a panel file has it.
pub(crate) fn identity_check<A>(
    address: A,
    spelt: impl std::fmt::Display,
    register: Option<&Register>,
) -> Result<RegisterCheck<A>, Refusal> {
    match register {
        Some(Register { name, default: Some(value), trimmed: false, write_only: false, .. }) => {
            Ok(RegisterCheck { address, value: *value, name: name.clone() })
        }
        _ => Err(Refusal::new(
            format!("identity register {spelt} has no certain value to read after reset"),
            "name a register that has a default and is neither trimmed nor write-only",
        )),
    }
}

fn light_write(
    panel: &Description,
    mode: &Mode,
    value: u8,
    meaning: &str,
    read_back: bool,
) -> Result<RegisterWrite, Refusal> {
    let address = panel.control.light.register;
    let register = panel.register(address)?;
    let write = RegisterWrite {
        address: address.0,
        value,
        keep: 0,
        read_back: read_back && !register.write_only,
        purpose: format!("{}: {meaning}", register.name),
    };
    check_write(register, &write, mode).map(|()| write)
}

fn guard(panel: &Description, mode: &Mode) -> Result<Vec<WriteRule>, Refusal> {
    let rules: Vec<_> =
        panel.registers.iter().filter_map(|(&address, register)| register.rule(address, mode)).collect();
    check_guard_sets(&rules).map(|()| rules)
}

pub(crate) fn check_guard_sets<A>(rules: &[WriteRule<A>]) -> Result<(), Refusal> {
    let sets = rules.iter().map(|rule| &rule.allowed).collect::<BTreeSet<_>>().len();
    if sets > MAX_GUARD_SETS {
        return Err(Refusal::new(
            format!(
                "the registers have {sets} different sets of allowed values; the write guard holds {MAX_GUARD_SETS}"
            ),
            "give registers with similar limits the same, stricter rule",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::reload_frames;

    #[test]
    fn the_reload_covers_our_frames_and_the_native_ones() {
        let (xga, vga) = (1344 * 806, 800 * 525);
        assert_eq!(reload_frames(5, xga, vga), 13);
        assert_eq!(reload_frames(5, vga, xga), 5);
    }
}
