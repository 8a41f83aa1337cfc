//! Sections 4.2 and 4.4 onwards: what the registers do to the picture, the light and the thermometer.

use eyebox_models::{Options, PanelModel};

use crate::bench::{Bench, MS};
use crate::parts::{DSB, GZ061, PARTS, Part, XGA039};
use crate::video::{Mode, SMALL, SVGA, card, placed};

fn lit(part: Part) -> Bench {
    Bench::showing(part, part.native.rgb(), &[])
}

#[track_caller]
fn assert_moved(bench: &Bench, by: (i32, i32)) {
    bench.assert_shows(placed(by, (bench.part.native.width, bench.part.native.height), card));
}

/// The level on the glass for each of `levels`, which the card's red has in those columns.
fn reds<const N: usize>(bench: &Bench, levels: [u32; N]) -> [u8; N] {
    bench.assert_clean();
    let glass = bench.panel.glass();
    levels.map(|level| glass.pixel(level, 0)[0])
}

#[test]
fn bit_0_mirrors_columns_and_bit_1_rows() {
    for (part, register, default) in [(GZ061, 0x07, 0x20), (XGA039, 0x07, 0x60), (DSB, 0x05, 0x60)] {
        let (mut bench, right, bottom) = (lit(part), part.native.width - 1, part.native.height - 1);
        bench.write_all(&[(register, default | 1)]);
        bench.assert_shows(|x, y| card(right - x, y));
        bench.write_all(&[(register, default | 2)]);
        bench.assert_shows(|x, y| card(x, bottom - y));
        bench.write_all(&[(register, default | 3)]);
        bench.assert_shows(|x, y| card(right - x, bottom - y));
    }
}

#[test]
fn shift_is_a_sign_and_a_size() {
    for (part, [columns, rows], most) in [(GZ061, [0x08, 0x09], 10), (DSB, [0x06, 0x07], 4)] {
        let mut bench = lit(part);
        bench.write_all(&[(columns, most), (rows, 0x23)]);
        assert_moved(&bench, (most.into(), -3));
        bench.write_all(&[(columns, 0x21), (rows, most)]);
        assert_moved(&bench, (-1, most.into()));
    }
}

#[test]
fn xga039_shifts_by_its_window() {
    let mut bench = lit(XGA039);
    bench.write_all(&[(0xB6, 0), (0xB9, 0), (0xBC, 0), (0xBD, 0)]);
    for (x, y) in [(10, -3), (-10, 10), (0, 0)] {
        let window = [(0xC2, 10 + y), (0xC3, 10 - y), (0xC4, 10 + x), (0xC5, 10 - x)];
        bench.write_all(&window.map(|(register, value)| (register, value as u8)));
        bench.frames(2);
        assert_moved(&bench, (x, y));
    }
}

#[test]
fn timed_movement_goes_down_right_up_left() {
    for (part, control, interval_low_byte) in [(GZ061, 0x0A, 0x0E), (DSB, 0x08, 0x09)] {
        let mut bench = lit(part);
        bench.write_all(&[(interval_low_byte, 2), (control, 0x63)]);
        bench.frames(1);
        for place in [(0, 0), (0, 3), (3, 3), (3, 0), (0, 0)] {
            assert_moved(&bench, place);
            bench.frames(2);
        }
        for (enable, place) in [(0x40, (4, 0)), (0x20, (0, 4))] {
            bench.write_all(&[(control, enable | 4)]);
            bench.frames(4);
            assert_moved(&bench, place);
        }
    }
}

/// GZ061PBC01 prints a divisor of 64; its default is taken for unity gain all the same.
#[test]
fn contrast_is_over_128() {
    for part in [GZ061, XGA039] {
        let mut bench = lit(part);
        for (contrast, expected) in [(0x40, [0, 50, 127]), (0xC0, [1, 150, 255]), (0x00, [0, 0, 0])] {
            bench.write_all(&[(0x7C, contrast)]);
            assert_eq!(reds(&bench, [1, 100, 255]), expected);
        }
    }
}

#[test]
fn dsb_contrast_is_nine_bits_over_255() {
    let mut bench = lit(DSB);
    for (low, high, expected) in [(0x55, 0x80, [1, 33, 85]), (0xFF, 0x80, [3, 99, 255]), (0xFE, 0x81, [6, 198, 255])] {
        bench.write_all(&[(0x95, low), (0x96, high)]);
        assert_eq!(reds(&bench, [3, 99, 255]), expected);
    }
}

#[test]
fn digital_brightness_is_an_offset() {
    let four_a_count = [(138, [40, 140, 255]), (118, [0, 60, 210]), (129, [4, 104, 254])];
    let half_a_count = [(255, [63, 163, 255]), (0, [0, 36, 186]), (127, [0, 99, 249])];
    for (part, register, steps) in
        [(GZ061, 0x78, four_a_count), (XGA039, 0x78, four_a_count), (DSB, 0x91, half_a_count)]
    {
        let mut bench = lit(part);
        for (value, expected) in steps {
            bench.write_all(&[(register, value)]);
            assert_eq!(reds(&bench, [0, 100, 250]), expected);
        }
    }
}

/// Lit with no DE, HSYNC or data.
fn on_clock_alone(part: Part) -> Bench {
    let mut video = part.native.rgb();
    video.words.fill(Default::default());
    Bench::showing(part, video, &[(0x01, 0x05)])
}

#[test]
fn flat_test_patterns_need_only_pclk() {
    for (part, red) in [(GZ061, 0xB0), (XGA039, 0xB0), (DSB, 0x02)] {
        let mut bench = on_clock_alone(part);
        bench.write_all(&[(red, 10), (red + 1, 20), (red + 2, 30)]);
        for (pattern, colour) in (0..).zip([[10, 20, 30], [255; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255]]) {
            bench.write_all(&[(0x01, pattern << 3 | 0x05)]);
            bench.assert_shows(|_, _| colour);
        }
    }
}

/// The datasheets name these patterns without drawing them, so only what the names promise is checked.
#[test]
fn ramp_bars_and_checkerboard() {
    for part in PARTS {
        let mut bench = on_clock_alone(part);
        let mut runs = |pattern: u8| {
            bench.write_all(&[(0x01, pattern << 3 | 0x05)]);
            let glass = bench.panel.glass();
            let mut across: Vec<_> = (0..glass.width).map(|x| glass.pixel(x, 0)).collect();
            let mut down: Vec<_> = (0..glass.height).map(|y| glass.pixel(0, y)).collect();
            across.dedup();
            down.dedup();
            (across, down)
        };
        assert_eq!(runs(5), ((0..=255).map(|grey| [grey; 3]).collect(), vec![[0; 3]]));
        let (mut bars, down) = runs(6);
        bars.sort();
        let corners_of_the_cube: Vec<_> = (0..8).map(|bits| [4, 2, 1].map(|bit| (bits / bit % 2) * 255)).collect();
        assert_eq!((bars, down.len()), (corners_of_the_cube, 1));
        let (across, down) = runs(7);
        assert!(across.len() > 2 && down.len() > 2);
        assert!(across.iter().chain(&down).all(|square| [[0; 3], [255; 3]].contains(square)));
    }
}

#[test]
fn luminance_follows_the_pwm_value_and_v_total() {
    for (part, mode, pwm, expected) in [
        (GZ061, GZ061.native, 0x64, 198.5),
        (GZ061, GZ061.native, 0xC9, 399.0),
        (GZ061, SVGA, 0x64, 254.8),
        (XGA039, XGA039.native, 0x64, 201.5),
        (XGA039, XGA039.native, 0x00, 400.0),
        (XGA039, SVGA, 0x64, 145.2),
    ] {
        let mut bench = Bench::in_mode(part, mode, &[(0xCE, pwm)]);
        let found = bench.panel.luminance().unwrap();
        assert!((found - expected).abs() < 0.05, "{}: {found} cd/m² for 0x{pwm:02X}", part.name);
        bench.write_all(&[part.light_off]);
        assert_eq!(bench.panel.luminance(), Some(0.0));
    }
    assert_eq!(lit(DSB).panel.luminance(), None);
}

/// The temperatures are each datasheet's formula at readings of 150 and 200.
#[test]
fn the_thermometer_settles_and_then_updates_every_four_frames() {
    for (part, register, celsius) in
        [(GZ061, 0x8C, [24.7, 48.7]), (XGA039, 0x8C, [25.8, 50.3]), (DSB, 0x9F, [29.0, 56.0])]
    {
        // A small, slow mode makes three seconds cheap.
        let mode = Mode { hz: 25.0, ..SMALL };
        let mut bench =
            Bench::awake_with(part, Options { temperature_c: celsius[0], ..Options::default() }, mode.rgb());
        bench.write_all(&part.mode_writes(mode));
        bench.wait(2_000 * MS);
        assert!(bench.read(register).abs_diff(150) > 20, "the reading is usable too soon");
        bench.wait(1_000 * MS);
        assert_eq!(bench.read(register), 150);

        bench.panel.set_temperature(celsius[1]);
        let updated = (0..170).any(|_| {
            bench.wait(MS);
            bench.read(register) == 200
        });
        assert!(updated, "no update in four frames");
        bench.panel.set_temperature(celsius[0]);
        bench.frames(3);
        assert_eq!(bench.read(register), 200);
        bench.frames(1);
        assert_eq!(bench.read(register), 150);
        assert_eq!((bench.broken_rules(), bench.warned_registers()), (vec![], vec![register]));
        assert_eq!(bench.panel.warnings()[0].count, 1, "only the first read is early");
    }
}
