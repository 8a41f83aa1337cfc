//! DSB-2270-S000, from its datasheet.

use super::register::table;
use super::*;

fn registers() -> Vec<Register> {
    let mut map = vec![
        Register::new(0x01, "Test pattern and input format", 0x03).fixed(0xC0).codes(0x07, &[0, 1, 2, 3, 5], "4.3.1"),
        Register::new(0x02, "Test pattern red", 0x00),
        Register::new(0x03, "Test pattern green", 0x00),
        Register::new(0x04, "Test pattern blue", 0x00),
        Register::new(0x05, "Sync mode and scan", 0x60).fixed(0x30).codes(0x0C, &[0x00, 0x04], "4.3.2"),
        Register::new(0x06, "Horizontal shift", 0x00).fixed(0xC0).range(0x1F, 0..=4, "4.5"),
        Register::new(0x07, "Vertical shift", 0x00).fixed(0xC0).range(0x1F, 0..=4, "4.5"),
        Register::new(0x08, "Timed movement", 0x00).fixed(0x80).range(0x1F, 0..=4, "4.6"),
        Register::new(0x09, "Movement interval [7:0]", 0x00),
        Register::new(0x0A, "Movement interval [15:8]", 0x00),
        Register::new(0x0B, "Movement interval [23:16]", 0x00),
        Register::new(0x0C, "Movement interval [31:24]", 0x00),
        Register::new(0x91, "Digital brightness", 0x80),
        Register::new(0x95, "Contrast [7:0]", 0x00),
        Register::new(0x96, "Contrast [8]", 0x81).fixed(0xFE),
        Register::new(0x9F, "Temperature", 0x00).read_only(),
        Register::new(0xA8, "VCOM voltage", 0x36).limit(0xFF, [0x18..=0xFF], Some(Rule::DamagingValue), "4.9"),
        Register::new(0xAD, "PWM scan mode", 0x00).printed(&[0x30], "4.3.2"),
        Register::new(0xC3, "PWM value", 0x70).limit(0xFF, [0x20..=0xFF], None, "4.8"),
        Register::new(0xC5, "Interlace control", 0x00).printed(&[0x12], "4.3.2"),
        Register::new(0xC6, "VCOM enable", 0x00).codes(0xFF, &[0, 1], "3.5"),
        // Only the table of section 4.3.2 names these, with no default. The glass has four spare pixels a side.
        Register::new(0x10, "Spare columns, left", 0x04).printed(&[0x04], "4.3.2"),
        Register::new(0x13, "Spare columns, right", 0x04).printed(&[0x04], "4.3.2"),
        Register::new(0x16, "Spare rows, top", 0x04).printed(&[0x02], "4.3.2"),
        Register::new(0x17, "Spare rows, bottom", 0x04).printed(&[0x02], "4.3.2"),
    ];
    map.extend(Register::size(0x0E, "H_Total", 0x420));
    map.extend(Register::size(0x11, "H_Valid", 0x320));
    map.extend(Register::size(0x14, "V_Valid", 0x258));
    map.extend(Register::size(0x18, "V_Total", 0x274));
    map
}

fn interlace() -> Interlace {
    let mut settings = table(&[(0xAD, 0x30), (0xC5, 0x12)]);
    settings.push(Bits::new(0x05, 0xC0).holding(0));
    let padded = PaddedField { size: (800, 300), settings: table(&[(0x10, 4), (0x13, 4), (0x16, 2), (0x17, 2)]) };
    Interlace { on: Bits::new(0x05, 0x0C).holding(1), settings, padded: Some(padded) }
}

pub(super) fn dsb_2270_s000() -> Datasheet {
    let timing = TimingLimits {
        h_front: 12..=500,
        h_sync: 6..=500,
        h_back: 6..=500,
        v_blank: 18..=400,
        refresh_hz: 25.0..=75.0,
    };
    let light = Light { register: 0xC6, on: 0x01 };
    Datasheet {
        format_field: Some(Bits::new(0x01, 0x07)),
        formats: vec![
            (0, Format::Ycbcr422Serial),
            (1, Format::Ycbcr422),
            (2, Format::Ycbcr444),
            (3, Format::Rgb888),
            (5, Format::TestPattern),
        ],
        size_registers: Some(SizeRegisters {
            h_total: Number::size(0x0E),
            h_valid: Number::size(0x11),
            v_total: Number::size(0x18),
            v_valid: Number::size(0x14),
        }),
        interlace: Some(interlace()),
        flip: Some((Bits::new(0x05, 0x01), Bits::new(0x05, 0x02))),
        shift: Some(Shift { registers: (0x06, 0x07) }),
        movement: Some(Movement {
            register: 0x08,
            interval: Number([0x09, 0x0A, 0x0B, 0x0C].map(Bits::byte).to_vec()),
            spare: 4,
        }),
        adjustment: Some(Adjustment {
            contrast: Number(vec![Bits::byte(0x95), Bits::new(0x96, 0x01)]),
            contrast_divisor: 255,
            brightness: 0x91,
            brightness_step: 0.5,
        }),
        test_patterns: Some(TestPatterns { select: Bits::new(0x01, 0x38), colour: [0x02, 0x03, 0x04] }),
        temperature: Some(TemperatureSensor { register: 0x9F, slope: 0.54, offset_c: -52.0 }),
        trim_register: Some(0xA8),
        dimming: Some(Dimming { register: 0xC3, full: 0xFF }),
        compensation: Some(Compensation::ByHost { register: 0xA8, step_c: 3.0 }),
        sections: vec![(Rule::I2cTooSlow, "4.12".into()), (Rule::PictureSize, "3.6".into())],
        ..Datasheet::generic("DSB-2270-S000", (800, 600), (1056, 628), registers(), light, timing)
    }
}
