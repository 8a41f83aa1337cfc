//! GDOJ049FHP. Good Display's specification, revision 1.0.

use super::*;

fn registers() -> Vec<Register<u16>> {
    vec![
        Register::new(0x0A00, "Power mode", 0x08).read_only(),
        Register::new(0x2A00, "Start column [15:8]", 0x00),
        Register::new(0x2A01, "Start column [7:0]", 0x00),
        Register::new(0x2B00, "Start row [15:8]", 0x00),
        Register::new(0x2B01, "Start row [7:0]", 0x00),
        Register::new(0x3500, "Tearing effect mode", 0x00).undescribed(0xFE, "5.3"),
        Register::new(0x3600, "Scan direction", 0x00).undescribed(0xFC, "9.3"),
        Register::new(0x4400, "Tearing effect line [15:8]", 0x00),
        Register::new(0x4401, "Tearing effect line [7:0]", 0x00),
        Register::new(0x6500, "Parameter offset", 0x00),
        Register::new(0x6900, "Scaling", 0x00).undescribed(0xFC, "9.5"),
        Register::new(0x8000, "Oscillator", 0x00).undescribed(0xFE, "9.2.1"),
        Register::new(0x8001, "Input width / 4 [7:0]", 0xE0),
        Register::new(0x8002, "Display width / 4 [7:0]", 0xE0),
        Register::new(0x8003, "Display height / 4 [7:0]", 0x0E),
        Register::new(0x8004, "Resolution, unused", 0x00).undescribed(0xFF, "9.2.1"),
        Register::new(0x8005, "Resolution, bits 8", 0x31).undescribed(0xCE, "9.2.1"),
        Register::new(0xB400, "Horizontal shift", 0x00)
            .codes(0x1F, &Vec::from_iter(0..=0x10), "9.2.4")
            .undescribed(0x60, "9.2.4"),
        Register::new(0xB401, "Vertical shift", 0x00)
            .codes(0x1F, &Vec::from_iter(0..=0x0C), "9.2.4")
            .undescribed(0x60, "9.2.4"),
        // No default is given. These make 36h act as section 9.3 says for each eye.
        Register::new(0xB800, "Left eye's flips", 0x01).undescribed(0xC9, "9.1.4"),
        Register::new(0xB801, "Right eye's flips", 0xC7).undescribed(0xC9, "9.1.4"),
        Register::new(0xC400, "BIST key 1", 0xAA).printed(&[0xA5], "9.1.3"),
        Register::new(0xC401, "BIST key 2", 0x55).printed(&[0x55], "9.1.3"),
        Register::new(0xC402, "BIST on 1", 0x00).undescribed(0xFE, "9.1.3"),
        Register::new(0xC403, "BIST on 2", 0x00).undescribed(0x7F, "9.1.3"),
        Register::new(0xC500, "BIST cycle and patterns [11:8]", 0x00)
            .codes(0x4E, &[0], "9.1.3")
            .undescribed(0x80, "9.1.3"),
        Register::new(0xC501, "BIST patterns [7:0]", 0x08),
        Register::new(0xC502, "BIST grey", 0xFF),
        Register::new(0xC503, "BIST red", 0xFF),
        Register::new(0xC504, "BIST green", 0xFF),
        Register::new(0xC505, "BIST blue", 0xFF),
        Register::new(0xF000, "Page key", 0xAA).limit(0xFF, [0xAA..=0xAA], None, "9.1.4"),
        // Section 9.1.4 reserves every page above 3, yet section 9.3 opens page 6.
        Register::new(0xF001, "Page", 0x00).limit(0xFF, [0..=3, 0x10..=0x13, 0x16..=0x16], None, "9.1.4"),
    ]
}

pub(super) fn sheet() -> DsiDatasheet {
    let power = [
        Rule::SupplyOrder,
        Rule::SupplyTime,
        Rule::ResetTime,
        Rule::AccessInReset,
        Rule::AccessInReload,
        Rule::LitAtShutdown,
    ];
    let others = [
        (Rule::UnpoweredPin, "6"),
        (Rule::I2cFraming, "7.2.5"),
        (Rule::ReadOnlyRegister, "9.4"),
        (Rule::LaneCount, "5.2.1"),
        (Rule::UnitInterval, "7.2.1"),
        (Rule::PixelFormat, "5.2.8.5"),
        (Rule::UnevenLines, "7.2.3"),
        (Rule::PictureSize, "9.2"),
        (Rule::ValidSize, "9.2.1, 9.5"),
        (Rule::Window, "9.2.2, 9.2.3"),
    ];
    let sections = power.map(|rule| (rule, "8.1")).into_iter().chain(others);
    DsiDatasheet {
        min_size: (640, 480),
        rails: vec![Rail::new("VDDI", 0, 0), Rail::new("AVDD", MS, MS), Rail::new("AVEE", MS, 0)],
        reset_ps: MS,
        ready_ps: 20 * MS,
        reset_before_off_ps: Some(MS),
        lanes: 2..=4,
        ui_ps: NS..=3 * NS,
        i2c: Some(DsiI2c { address: 0x4C, shared_address: Some(0x4E), wide_data: true }),
        // The least of T6, and T7.
        wake_frames: 3,
        typical_refresh_hz: Some(25.0),
        sections: sections.map(|(rule, section)| (rule, section.into())).collect(),
        functions: Functions::Gdoj049fhp,
        ..DsiDatasheet::generic("GDOJ049FHP", (1920, 1080), registers(), DsiLight::Dcs)
    }
}
