//! GZ061PBC01 and XGA039HW06C. Guozhao Optoelectronics datasheets, both version 1.0.

use super::register::table;
use super::*;

/// The rows that the two register maps share.
fn shared_registers(scan_default: u8) -> Vec<Register> {
    let mut map = vec![
        Register::new(0x01, "Test pattern and input format", 0x03).fixed(0xC0).codes(0x07, &[0, 1, 3, 5], "4.3.1"),
        Register::new(0x03, "Scan start position", 0x00).printed(&[0x01], "4.3.2"),
        Register::new(0x07, "Sync mode and scan", scan_default).fixed(0x30).codes(0x0C, &[0x00, 0x04], "4.3.2"),
        Register::new(0x78, "Digital brightness", 0x80),
        Register::new(0x7C, "Contrast", 0x80),
        Register::new(0x8C, "Temperature", 0x00).read_only(),
        Register::new(0x94, "VCOM enable", 0xD8).codes(0xFF, &[0xD8, 0xDA], "3.5"),
        Register::new(0xAC, "Counter range", 0x11).printed(&[0x10], "4.3.2"),
        Register::new(0xAD, "Field parity difference", 0x00).printed(&[0x01], "4.3.2"),
        Register::new(0xAE, "Counter start position", 0x1F).printed(&[0x10], "4.3.2"),
        Register::new(0xB0, "Test pattern red", 0x00),
        Register::new(0xB1, "Test pattern green", 0x00),
        Register::new(0xB2, "Test pattern blue", 0x00),
        Register::new(0xC2, "First row position", 0x00),
        Register::new(0xC3, "Last row position", 0x00),
        Register::new(0xC4, "First column position", 0x00),
        Register::new(0xC5, "Last column position", 0x00),
        Register::new(0xC6, "PWM scan mode", 0x44).fixed(0xF0).printed(&[0x47], "4.3.2"),
    ];
    map.extend(Register::size(0xB4, "H_Total", 0x540));
    map.extend(Register::size(0xB7, "H_Valid", 0x400));
    map.extend(Register::size(0xBA, "V_Valid", 0x300));
    map.extend(Register::size(0xBE, "V_Total", 0x326));
    map
}

/// What the two datasheets share, beyond the registers.
fn shared(name: &str, registers: Vec<Register>) -> Datasheet {
    let timing = TimingLimits {
        h_front: 20..=500,
        h_sync: 20..=500,
        h_back: 20..=500,
        v_blank: 22..=240,
        refresh_hz: 25.0..=75.0,
    };
    let mut interlaced = table(&[(0x03, 0x01), (0xAD, 0x01), (0xAE, 0x10), (0xC6, 0x47)]);
    interlaced.push(Bits::new(0x07, 0xC0).holding(0));
    Datasheet {
        min_size: (534, 278),
        format_field: Some(Bits::new(0x01, 0x07)),
        formats: vec![
            (0, Format::Ycbcr422Serial),
            (1, Format::Ycbcr422),
            (3, Format::Rgb888),
            (5, Format::TestPattern),
        ],
        size_registers: Some(SizeRegisters {
            h_total: Number::size(0xB4),
            h_valid: Number::size(0xB7),
            v_total: Number::size(0xBE),
            v_valid: Number::size(0xBA),
        }),
        interlace: Some(Interlace { on: Bits::new(0x07, 0x0C).holding(1), settings: interlaced, padded: None }),
        flip: Some((Bits::new(0x07, 0x01), Bits::new(0x07, 0x02))),
        // GZ061PBC01 prints a divisor of 64, which would make its own default a gain of two.
        adjustment: Some(Adjustment {
            contrast: Number(vec![Bits::byte(0x7C)]),
            contrast_divisor: 128,
            brightness: 0x78,
            brightness_step: 4.0,
        }),
        test_patterns: Some(TestPatterns { select: Bits::new(0x01, 0x38), colour: [0xB0, 0xB1, 0xB2] }),
        compensation: Some(Compensation::Automatic(Bits::byte(0xA9).holding(1))),
        ..Datasheet::generic(name, (1024, 768), (1344, 806), registers, Light { register: 0x94, on: 0xDA }, timing)
    }
}

pub(super) fn gz061pbc01() -> Datasheet {
    let mut registers = shared_registers(0x20);
    registers.extend([
        Register::new(0x08, "Horizontal shift", 0x00).fixed(0xC0).range(0x1F, 0..=0x0A, "4.5"),
        Register::new(0x09, "Vertical shift", 0x00).fixed(0xC0).range(0x1F, 0..=0x0A, "4.5"),
        Register::new(0x0A, "Timed movement", 0x00).fixed(0x80).range(0x1F, 0..=0x0A, "4.6"),
        Register::new(0x0B, "Movement interval [31:24]", 0x00),
        Register::new(0x0C, "Movement interval [23:16]", 0x00),
        Register::new(0x0D, "Movement interval [15:8]", 0x00),
        Register::new(0x0E, "Movement interval [7:0]", 0x00),
        Register::new(0x8B, "Data mode", 0x09).printed(&[0x08], "4.3.2"),
        Register::new(0xA9, "Temperature compensation", 0x01).codes(0xFF, &[0, 1], "4.11"),
        Register::new(0xCE, "PWM value", 0x64).range(0xFF, 0x01..=0xC9, "4.10"),
        // Only the tables of section 4.8 name these, with no default.
        Register::new(0x05, "Stretch enable 1", 0x00).printed(&[0x08], "4.8"),
        Register::new(0x06, "Stretch enable 2", 0x00).printed(&[0x80], "4.8"),
        Register::new(0x9C, "Stretch input size", 0x00).printed(&[0xFB, 0xC8, 0xCE], "4.8"),
    ]);
    Datasheet {
        window: Some(Window {
            columns: Margins { before: vec![0xC4], after: vec![0xC5], spare: 0 },
            rows: Margins { before: vec![0xC2], after: vec![0xC3], spare: 0 },
        }),
        narrow_settings: table(&[(0x8B, 0x08), (0xAC, 0x10)]),
        stretch: Some(Stretch {
            on: table(&[(0x05, 0x08), (0x06, 0x80)]),
            register: 0x9C,
            sizes: vec![(0xFB, (800, 600)), (0xC8, (720, 576)), (0xCE, (640, 480))],
        }),
        shift: Some(Shift { registers: (0x08, 0x09) }),
        movement: Some(Movement {
            register: 0x0A,
            interval: Number([0x0E, 0x0D, 0x0C, 0x0B].map(Bits::byte).to_vec()),
            spare: 10,
        }),
        pwm: Some(Pwm {
            register: 0xCE,
            limit_factor: 1,
            luminance: Luminance::Rising(400.0),
            holds_interlaced: false,
            floors: Vec::new(),
        }),
        dimming: Some(Dimming { register: 0xCE, full: 0xC9 }),
        temperature: Some(TemperatureSensor { register: 0x8C, slope: 0.48, offset_c: -47.3 }),
        sections: vec![(Rule::I2cTooSlow, "4.14".into()), (Rule::ModeRegisters, "4.3.2, 4.7, 4.8".into())],
        ..shared("GZ061PBC01", registers)
    }
}

pub(super) fn xga039hw06c() -> Datasheet {
    let mut registers = shared_registers(0x60);
    let margin = |address, name| Register::new(address, name, 0x0A).codes(0xFF, &[0x00, 0x0A], "4.5");
    registers.extend([
        Register::new(0x8B, "Data mode", 0x01).printed(&[0x00], "4.3.2"),
        Register::new(0xA9, "Temperature compensation", 0x01).codes(0xFF, &[0, 1], "4.9"),
        margin(0xB6, "Horizontal movement enable 1"),
        margin(0xB9, "Horizontal movement enable 2"),
        margin(0xBC, "Vertical movement enable 1"),
        margin(0xBD, "Vertical movement enable 2"),
        Register::new(0xCE, "PWM value", 0x64).limit(0x03, [0..=0], None, "4.8"),
    ]);
    let sections = [
        (Rule::I2cTooSlow, "4.12"),
        (Rule::PwmLimit, "4.8"),
        (Rule::ModeRegisters, "4.3.2, 4.6"),
        (Rule::Window, "4.5, 4.6"),
        (Rule::PictureSize, "4.6"),
    ];
    Datasheet {
        // Clearing an "enable" register hands its ten spare pixels to the position register beside it.
        window: Some(Window {
            columns: Margins { before: vec![0xB6, 0xC4], after: vec![0xB9, 0xC5], spare: 10 },
            rows: Margins { before: vec![0xBC, 0xC2], after: vec![0xBD, 0xC3], spare: 10 },
        }),
        narrow_settings: table(&[(0x8B, 0x00), (0xAC, 0x10)]),
        pwm: Some(Pwm {
            register: 0xCE,
            limit_factor: 4,
            luminance: Luminance::Falling(400.0),
            holds_interlaced: true,
            floors: vec![(50.0, 10.0), (40.0, 20.0), (0.0, 40.0)],
        }),
        temperature: Some(TemperatureSensor { register: 0x8C, slope: 0.49, offset_c: -47.7 }),
        sections: sections.map(|(rule, section)| (rule, section.into())).to_vec(),
        ..shared("XGA039HW06C", registers)
    }
}
