//! Checks that a panel's description agrees with itself.

use std::collections::BTreeSet;
use std::fmt::Display;

use eyebox_input::{Refusal, unknown_name};

use crate::configuration::RegisterImage;
use crate::description::{Assignments, Common, Description, Limits, Quantity};
use crate::modes::{Link, MAX_TOTAL};
use crate::notation::Place;
use crate::register::Register;
use crate::sequence::sequence;
use crate::settings::{COMPENSATION, CONTROLLER_KHZ, Settings, keys, rates_khz};
use crate::{Format, Mode};

/// The width of the core's `rail_enable`.
const MAX_SUPPLIES: usize = 3;

/// Of the lists whose every item is planned with, or listed.
const MAX_COUNT: usize = 64;
/// A simulation runs for whole frames, so a slower panel would take hours.
const MIN_REFRESH_HZ: f64 = 1.0;
/// Beyond the pads of any FPGA that eyebox knows, and within what an EDID can state.
const MAX_CLOCK_HZ: u32 = 500_000_000;

/// NXP UM10204 reserves the others.
const I2C_ADDRESSES: Limits<u8> = Limits { min: 0x08, max: 0x77 };

/// Returns a refusal with the formatted cause unless the condition holds.
macro_rules! require {
    ($condition:expr, $($cause:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::validate::flaw(format!($($cause)+)));
        }
    };
}
pub(crate) use require;

pub(crate) fn flaw(cause: String) -> Refusal {
    Refusal::new(cause, "correct the panel file from the panel's datasheet")
}

/// Later checks, and the planning, rely on the earlier ones.
pub(crate) fn validate(panel: &Description) -> Result<(), Refusal> {
    check_common(&panel.common())?;
    check_count("configuration.cases", panel.configuration.cases.len())?;
    panel.settings.stretch.iter().try_for_each(|own| check_count("settings.stretch.cases", own.cases.len()))?;
    panel.settings.test_pattern.iter().try_for_each(|own| check_patterns(own.codes.keys()))?;
    let mode = panel.native_mode();
    check_timing(panel, &mode)?;
    require!(panel.power_up.reset_low_ms > 0, "power-up.reset-low-ms must be above zero");
    check_bus_pins(panel)?;
    panel.registers.iter().try_for_each(|(&address, register)| check_register(address, register, &mode))?;
    check_control(panel)?;
    check_settings(panel)?;
    check_configuration(panel, &mode)
}

/// The tables that both kinds of panel have, but for the connector.
pub(crate) fn check_common(panel: &Common) -> Result<(), Refusal> {
    check_count("assumptions", panel.assumptions.len())?;
    check_names(panel)?;
    check_glass(panel)?;
    check_electrical(panel)?;
    check_i2c(panel)
}

/// Names end up in listings and in comments of generated files, where a line break would do harm.
pub(crate) fn check_text(text: &str) -> Result<(), Refusal> {
    require!(!text.trim().is_empty() && !text.contains(char::is_control), "{text:?} must be one line of text");
    Ok(())
}

pub(crate) fn check_count(key: &str, count: usize) -> Result<(), Refusal> {
    require!(count <= MAX_COUNT, "{key} has {count} entries; the limit is {MAX_COUNT}");
    Ok(())
}

pub(crate) fn check_patterns<'a>(mut names: impl ExactSizeIterator<Item = &'a String>) -> Result<(), Refusal> {
    check_count("settings.test-pattern.codes", names.len())?;
    names.try_for_each(|name| check_text(name))
}

/// The refusal of an assumption's `key` or `with`.
pub(crate) fn unknown_setting(key: &str, known: &[&str]) -> Refusal {
    let cause = format!("an assumption names `{key}`, which is not a setting of this panel");
    Refusal::new(cause, unknown_name("setting", key, known).help()).about(key)
}

fn check_names(panel: &Common) -> Result<(), Refusal> {
    let typeable = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '-';
    require!(!panel.name.is_empty() && panel.name.chars().all(typeable), "name must be made of a-z, 0-9 and `-`");
    let supplies = panel.supplies.iter().map(|supply| &supply.name);
    let assumptions = panel.assumptions.iter().flat_map(|point| [&point.question, &point.assumed]);
    let pins = panel.connector.tabs.iter().chain(&panel.connector.others).flat_map(|(name, text)| [name, text]);
    let tables = supplies.chain(assumptions).chain(pins).map(String::as_str);
    [panel.title, panel.summary].into_iter().chain(tables).try_for_each(check_text)
}

fn check_glass(panel: &Common) -> Result<(), Refusal> {
    let glass = panel.glass;
    require!(glass.width_px > 0 && glass.height_px > 0, "glass.width-px and glass.height-px must be above zero");
    require!(glass.refresh_hz.min >= MIN_REFRESH_HZ, "glass.refresh-hz must be {MIN_REFRESH_HZ} or more");
    require!(
        u32::from(glass.width_px.max(glass.height_px)) <= MAX_TOTAL,
        "the glass has over {MAX_TOTAL} pixels a side"
    );
    if let Some(size) = &glass.smallest_picture {
        let fits = (1..=glass.width_px).contains(&size.width_px) && (1..=glass.height_px).contains(&size.height_px);
        require!(fits, "glass.smallest-picture must be above zero and no larger than the glass");
    }
    for axis in [&panel.native_mode.horizontal_px, &panel.native_mode.vertical_lines] {
        require!(axis.front_porch.min(axis.sync).min(axis.back_porch) > 0, "native-mode has a porch or sync of zero");
    }
    Ok(())
}

fn check_timing(panel: &Description, mode: &Mode) -> Result<(), Refusal> {
    let (bus, line, frame) = (&panel.parallel, mode.horizontal, mode.vertical);
    for (key, limits, value) in [
        ("h-front-porch-px", bus.h_front_porch_px, line.front_porch),
        ("h-sync-px", bus.h_sync_px, line.sync),
        ("h-back-porch-px", bus.h_back_porch_px, line.back_porch),
        ("v-blank-lines", bus.v_blank_lines, frame.total() - frame.active),
    ] {
        require!(limits.contains(value), "native-mode has {value} where parallel.{key} is {limits}");
    }
    require!(bus.max_clock_hz <= MAX_CLOCK_HZ, "parallel.max-clock-hz must be at most {MAX_CLOCK_HZ}");
    require!(bus.duty_percent.contains(50.0), "parallel.duty-percent must include 50");
    for (key, time_ns) in [("setup-ns", bus.setup_ns), ("hold-ns", bus.hold_ns)] {
        require!((0.0..f64::INFINITY).contains(&time_ns), "parallel.{key} must be zero or more");
    }
    Link { panel, format: Format::Rgb888 }.check_clock(mode, mode.pixel_clock_hz.into()).map_err(flaw)
}

fn check_electrical(panel: &Common) -> Result<(), Refusal> {
    let count = panel.supplies.len();
    require!((1..=MAX_SUPPLIES).contains(&count), "there are {count} supplies; the core switches 1 to {MAX_SUPPLIES}");
    for supply in panel.supplies {
        let (name, range, absolute) = (&supply.name, supply.range_v, supply.absolute_v);
        require!(range.contains(supply.nominal_v), "nominal-v of {name} is outside its range-v, {range}");
        require!(absolute.contains(range.min) && absolute.contains(range.max), "range-v of {name} exceeds absolute-v");
        require!(supply.max_current_ma > 0.0, "max-current-ma of {name} must be above zero");
    }
    let (low, high) = (panel.logic.low_v, panel.logic.high_v);
    require!([low.min, low.max, high.min, high.max].is_sorted(), "logic.low-v and logic.high-v must rise in order");
    Ok(())
}

fn check_i2c(panel: &Common) -> Result<(), Refusal> {
    require!(!panel.i2c.addresses.is_empty(), "i2c.addresses is empty");
    for &address in &panel.i2c.addresses {
        require!(I2C_ADDRESSES.contains(address), "{address:#04X} is not a 7-bit I2C address, 0x08 to 0x77");
    }
    let rates = rates_khz(panel.i2c);
    require!(rates.min <= rates.max, "i2c.rate-khz includes none of the core's rates, {CONTROLLER_KHZ}");
    Ok(())
}

fn check_bus_pins(panel: &Description) -> Result<(), Refusal> {
    let is_used = |line: &u32| panel.formats.keys().any(|format| format.data_lines() >> line & 1 == 1);
    let has_syncs = panel.formats.keys().any(|format| format.has_separate_syncs());
    let control = ["SCL", "SDA", "RESET", "PCLK"].map(|name| (name.to_owned(), true));
    let syncs = [("DE", has_syncs), ("HSYNC", has_syncs), ("VSYNC", false)].map(|(name, used)| (name.to_owned(), used));
    let signals = control.into_iter().chain(syncs).chain((0..24).map(|line| (format!("DATA{line}"), is_used(&line))));
    let (needed, unused): (Vec<_>, Vec<_>) = signals.partition(|&(_, used)| used);
    let [needed, unused] = [needed, unused].map(|signals| signals.into_iter().map(|(name, _)| name).collect());
    check_connector(&panel.common(), needed, unused)
}

/// It must have the `needed` signals, and may have the `optional` ones.
pub(crate) fn check_connector(panel: &Common, needed: Vec<String>, optional: Vec<String>) -> Result<(), Refusal> {
    let connector = panel.connector;
    require!(connector.pitch_mm.is_none_or(|pitch| pitch > 0.0), "connector.pitch-mm must be above zero");
    require!(connector.reset_pull_down_ohms != Some(0), "connector.reset-pull-down-ohms must be above zero");
    let power = ["GND".to_owned()].into_iter().chain(panel.supplies.iter().map(|supply| supply.name.clone()));
    let power = Vec::from_iter(power.chain(connector.others.keys().cloned()));
    let straps = Vec::from_iter(panel.i2c.address_pin.iter().chain(&connector.commands_pin).cloned());
    let needed = [&power[..], &needed, &straps].concat();
    let known = [&needed[..], &["NC".to_owned()], &optional].concat();
    if let Some(name) = first_repeat(&known) {
        return Err(flaw(format!("two supplies or signals are called {name}")));
    }
    let pins = Vec::from_iter(connector.pins.iter().chain(connector.tabs.values()));
    if let Some(pin) = pins.iter().find(|pin| !known.contains(pin)) {
        return Err(unknown_name("connector signal", pin, &known));
    }
    if let Some(pin) = first_repeat(pins.iter().copied().filter(|&pin| pin != "NC" && !power.contains(pin))) {
        return Err(flaw(format!("connector.pins has {pin} twice")));
    }
    for signal in &needed {
        require!(pins.contains(&signal), "connector.pins lacks {signal}");
    }
    Ok(())
}

pub(crate) fn check_register(address: impl Display, register: &Register, mode: &Mode) -> Result<(), Refusal> {
    [&register.name].into_iter().chain(&register.warning).try_for_each(|text| check_text(text))?;
    require!(!(register.read_only && register.write_only), "{address} is both read-only and write-only");
    require!(!(register.write_only && register.keep.is_some()), "{address} is write-only, so it cannot keep bits");
    check_count(&format!("fields of {address}"), register.fields.len())?;
    for field in &register.fields {
        let mut numbers = field.min.iter().chain(&field.max).chain(field.allowed.iter().flatten());
        require!(
            numbers.all(|&number| number <= field.bits.largest()),
            "a limit overflows {} of {address}",
            field.bits
        );
    }
    if register.read_only {
        return Ok(());
    }
    require!(
        register.default.is_some() || register.write_only,
        "{address} needs a default, or to be read- or write-only"
    );
    if let (Some(default), Some(rule)) = (register.default, register.rule_at((), mode)) {
        require!(
            rule.allowed.contains(&default),
            "the default of {address}, {default:#04X}, is forbidden ({})",
            rule.reason
        );
    }
    Ok(())
}

fn check_control(panel: &Description) -> Result<(), Refusal> {
    require!(panel.control.light.on != panel.control.light.off, "control.light has the same value for on and off");
    require!(first_repeat(&panel.control.identity).is_none(), "control.identity names a register twice");
    for &address in &panel.configuration.defaults {
        require!(!panel.register(address)?.trimmed, "configuration.defaults would overwrite the trim in {address}");
    }
    if let Some(sensor) = &panel.temperature {
        require!(panel.register(sensor.register)?.read_only, "temperature.register must be read-only");
        require!(!panel.control.identity.contains(&sensor.register), "a temperature cannot identify a panel");
        let twice = sensor.compensation.is_some() && panel.settings.knobs().iter().any(|knob| knob.key == COMPENSATION);
        require!(!twice, "temperature.compensation and settings.{COMPENSATION} exclude each other");
        let usable = sensor.celsius_per_count.is_normal() && sensor.offset_celsius.is_finite();
        require!(usable, "the temperature formula needs finite numbers, and a slope that is not zero");
    }
    Ok(())
}

/// Plans every format at the native mode, which tries each value against its register's rule.
fn check_configuration(panel: &Description, mode: &Mode) -> Result<(), Refusal> {
    require!(!panel.formats.is_empty(), "[formats] is empty");
    require!(panel.geometry.values().all(|places| !places.is_empty()), "[geometry] has an empty list");
    check_disjoint(panel.geometry.values().flatten())?;
    let (fixed, settings) = (&panel.configuration, Settings::resolve(panel, &[])?);
    let cases = fixed.cases.iter().map(|case| &case.values);
    let layers: Vec<_> =
        [&fixed.always, &fixed.narrow].into_iter().chain(panel.formats.values()).chain(cases).collect();
    layers.iter().copied().map(Assignments::keys).try_for_each(check_disjoint)?;
    let light = panel.control.light.register;
    for &format in panel.formats.keys() {
        let video_hz = mode.video_clock_hz(format).into();
        let mut image = RegisterImage::new(panel, mode, format, video_hz)?;
        sequence(panel, mode, format, &settings, image.clone().configure(&settings)?.writes)?;
        // Other modes reach these layers.
        for values in [&fixed.narrow].into_iter().chain(fixed.cases.iter().map(|case| &case.values)) {
            image.assign(values)?;
            let touches_light = image.clone().configure(&settings)?.writes.iter().any(|write| write.address == light.0);
            require!(!touches_light, "the configuration writes {light}, which is for control.light alone");
        }
    }
    Ok(())
}

fn check_settings(panel: &Description) -> Result<(), Refusal> {
    for knob in panel.settings.knobs() {
        let (key, places) = (knob.key, knob.mapping.places());
        require!(!places.is_empty(), "settings.{key} names no register");
        for Place { address, .. } in places {
            require!(!panel.register(address)?.read_only, "settings.{key} writes {address}, which is read-only");
            let is_light = address == panel.control.light.register;
            require!(!is_light, "settings.{key} writes {address}, which is for control.light alone");
        }
    }
    if let Some(scale) = &panel.settings.digital_brightness {
        let usable = scale.per_count.is_finite() && scale.per_count > 0.0;
        require!(usable, "per-count of settings.digital-brightness must be above zero");
    }
    let has_margins = Quantity::MARGINS.iter().all(|margin| panel.geometry.contains_key(margin));
    require!(has_margins || !panel.settings.shifts_by_margins(), "a shift by margins needs all four in [geometry]");
    let mut named = panel.assumptions.iter().flat_map(|point| point.with.iter().chain([&point.key]));
    named.find(|key| !Settings::is_key(panel, key)).map_or(Ok(()), |key| Err(unknown_setting(key, &keys(panel))))
}

fn check_disjoint<'a>(places: impl Iterator<Item = &'a Place>) -> Result<(), Refusal> {
    let mut taken = [0; 256];
    for place in places {
        let taken = &mut taken[usize::from(place.address.0)];
        require!(*taken & place.bits().mask() == 0, "{place} is given two values in one table");
        *taken |= place.bits().mask();
    }
    Ok(())
}

pub(crate) fn first_repeat<'a, T: Ord>(items: impl IntoIterator<Item = &'a T>) -> Option<&'a T> {
    let mut seen = BTreeSet::new();
    items.into_iter().find(|&item| !seen.insert(item))
}
