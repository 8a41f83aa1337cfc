//! GZ065PKC01. Guozhao Optoelectronics' datasheet, in Chinese.

use super::*;

/// Table 7 opens with nine groups of writes that differ only in 6900H, 6901H and 6800H.
const GROUPS: [[u8; 3]; 9] = [
    [0x08, 0x00, 0x03],
    [0x10, 0x00, 0x07],
    [0x10, 0x03, 0x0F],
    [0x14, 0x03, 0x02],
    [0x00, 0x04, 0x01],
    [0x04, 0x04, 0x00],
    [0x08, 0x04, 0x11],
    [0x04, 0x00, 0x00],
    [0x04, 0x00, 0x01],
];
const LAST_WRITES: [(u16, u8); 6] =
    [(0x6C00, 0x00), (0x7D02, 0xC0), (0x7E03, 0x01), (0x6F00, 0x30), (0x7402, 0x0D), (0x9F00, 0x43)];

fn setup() -> Vec<(u16, u8)> {
    let group = |[low, high, value]: [u8; 3]| {
        let addresses = [0x6C00, 0x6900, 0x6901, 0x6800, 0x6801, 0x6802, 0x6803, 0x6C00];
        addresses.into_iter().zip([0x00, low, high, value, 0x00, 0x00, 0x00, 0x70])
    };
    GROUPS.into_iter().flat_map(group).chain(LAST_WRITES).collect()
}

fn registers() -> Vec<Register<u16>> {
    let mut map = vec![
        Register::new(0x0001, "Test pattern and input format", 0x03).codes(0x07, &[1, 2, 3, 5], "4.3").codes(
            0x18,
            &[0x00, 0x10, 0x18],
            "4.3",
        ),
        Register::new(0x0002, "Scan direction", 0x00).fixed(0xFC),
        Register::new(0x0200, "Timed movement", 0x00).range(0x1F, 0..=5, "4.5"),
        Register::new(0x0201, "Movement interval [7:0]", 0x00),
        Register::new(0x0202, "Movement interval [15:8]", 0x00),
        Register::new(0x0300, "Test pattern red", 0x00),
        Register::new(0x0301, "Test pattern green", 0x00),
        Register::new(0x0302, "Test pattern blue", 0x00),
        Register::new(0x0400, "Top start position", 0x08),
        Register::new(0x0401, "Bottom start position", 0x08),
        Register::new(0x0402, "Left start position", 0x04),
        Register::new(0x0403, "Right start position", 0x04),
        Register::new(0x0600, "Contrast point A output", 0x55),
        Register::new(0x0601, "Contrast point B output", 0xAA),
        Register::new(0x0602, "Contrast point A input", 0x55),
        Register::new(0x0603, "Contrast point B input", 0xAA),
        Register::new(0x0800, "Digital brightness", 0x80),
        // Table 14 gives no default.
        Register::new(0x3000, "Contrast bracket", 0x7B).limit(0xFF, [0x4B..=0x4B, 0x7B..=0x7B], None, "4.9"),
        Register::new(0x3003, "Temperature", 0x00).read_only(),
        Register::new(0x7402, "Negative voltage enable", 0x09).fixed(0xFB),
    ];
    let table = setup();
    for &(address, _) in &table {
        if map.iter().all(|register| register.address != address) {
            let values: Vec<_> = table.iter().filter(|write| write.0 == address).map(|write| write.1).collect();
            map.push(Register::new(address, "Power-up setting", 0x00).printed(&values, "3.6"));
        }
    }
    map
}

pub(super) fn sheet() -> DsiDatasheet {
    let sections = [
        (Rule::UnpoweredPin, "3.2"),
        (Rule::I2cTooSlow, "4.10"),
        (Rule::I2cFraming, "4.10.2"),
        (Rule::LaneCount, "1.1"),
        (Rule::UnitInterval, "3.3"),
        (Rule::PixelFormat, "4.3"),
        (Rule::PictureSize, "1.2"),
        (Rule::MovementRange, "4.5"),
        (Rule::HorizontalBlanking, "3.7"),
        (Rule::VerticalBlanking, "3.7"),
        (Rule::UnevenLines, "3.7"),
    ];
    let light = DsiLight::Register { address: 0x7402, mask: 0x04, on: 0x0D };
    DsiDatasheet {
        min_size: (1, 1),
        rails: vec![Rail::new("VDD", 0, 0), Rail::new("VAN", 5 * MS, 10 * MS), Rail::new("VEE", 10 * MS, 10 * MS)],
        reset_ps: 10 * MS,
        ready_ps: 100 * MS,
        setup: setup(),
        setup_to_video_ps: 5 * MS,
        lanes: 4..=4,
        ui_ps: NS..=3 * NS,
        i2c: Some(DsiI2c { address: 0x54, shared_address: None, wide_data: false }),
        takes_dcs: false,
        pixel_types: vec![0x3E, 0x2C],
        blanking: Some((
            Blanking { front: 10..=600, sync: 6..=600, back: 52..=600 },
            Blanking { front: 6..=300, sync: 2..=300, back: 4..=300 },
        )),
        typical_refresh_hz: Some(90.0),
        temperature_register: Some(0x3003),
        sections: sections.map(|(rule, section)| (rule, section.into())).to_vec(),
        functions: Functions::Gz065pkc01,
        ..DsiDatasheet::generic("GZ065PKC01", (2560, 1440), registers(), light)
    }
}
