//! What the datasheets neither describe nor forbid, each beside a neighbour that they do describe.

use eyebox_models::DsiOptions;

use crate::bench::{Bench, MS};
use crate::dsi::host::{BY_I2C, FLIPS, GDOJ_UP, Host, TABLE_7, tiny};
use crate::parts::{DSB, GZ061, STRETCH, XGA039};
use crate::video::{SMALL, SVGA};

fn gdoj(script: &str, by_i2c: bool) -> Host {
    let mut host = Host::new(tiny("gdoj049fhp"), DsiOptions { im0_high: by_i2c, ..BY_I2C }).powered(GDOJ_UP);
    host.script(script, by_i2c);
    host
}

#[test]
fn a_value_that_no_table_prints() {
    let shared = [(0x03, 0x01), (0xAC, 0x10), (0xAD, 0x01), (0xAE, 0x10), (0xC6, 0x47)];
    for (part, printed) in [
        (GZ061, &[&shared[..], &[(0x8B, 0x08), (0x05, 0x08), (0x06, 0x80), (0x9C, 0xFB)]].concat()),
        (XGA039, &[&shared[..], &[(0x8B, 0x00)]].concat()),
        (DSB, &vec![(0xAD, 0x30), (0xC5, 0x12), (0x10, 4), (0x13, 4), (0x16, 2), (0x17, 2)]),
    ] {
        let mut bench = Bench::awake(part, SMALL.rgb());
        bench.write_all(printed);
        bench.assert_clean();
        printed.iter().for_each(|&(register, value)| bench.write_all(&[(register, value ^ 0x0A)]));
        assert_eq!(bench.warned_registers(), printed.iter().map(|write| write.0).collect::<Vec<_>>());
    }
    assert_eq!(Host::gz().set_up(&[(0x6F00, 0x30), (0x7D02, 0xC1)]).warned(), [Some(0x7D02)]);
}

#[test]
fn margins_around_a_stretched_picture() {
    for (margin, warned) in [(0x00, vec![]), (0x54, vec![0xC2])] {
        let bench = Bench::showing(GZ061, SVGA.rgb(), &[STRETCH, &[(0x9C, 0xFB), (0xC2, margin)]].concat());
        assert_eq!((bench.broken_rules(), bench.warned_registers()), (vec![], warned));
    }
}

#[test]
fn the_negative_voltage_before_its_turn_in_table_7() {
    for (value, warned) in [(0x09, vec![]), (0x0D, vec![Some(0x7402)])] {
        let mut host = Host::gz();
        host.write_all(&[&[(0x7402, value)], TABLE_7].concat());
        assert_eq!(host.warned(), warned);
    }
}

#[test]
fn gdoj_commands_by_either_port() {
    let flipped = |rest: &str| format!("{}, {rest}", FLIPS[0][0]);
    let (bist_on_page_0, bist_on_page_3) = (flipped("F0 AA 10, C4 AA 55 00 00"), flipped("F0 AA 13, C4 AA 55 00 00"));
    for (good, doubtful, register) in [
        ("35 01", "35 02", 0x3500),
        ("69 03", "69 04", 0x6900),
        ("80 01", "80 02", 0x8000),
        ("80 00 E0 E0 0E 00 31", "80 00 E0 E0 0E 01 31", 0x8004),
        ("80 00 E0 E0 0E 00 00", "80 00 E0 E0 0E 00 33", 0x8005),
        ("B4 90 8C", "B4 20 00", 0xB400),
        ("B4 90 8C", "B4 00 40", 0xB401),
        ("B8 37 F7", "B8 00 C7", 0xB800),
        ("B8 37 F7", "B8 01 CF", 0xB801),
        ("C4 AA 55 01 80", "C4 AA 55 03 80", 0xC402),
        ("C4 AA 55 01 80", "C4 AA 55 01 81", 0xC403),
        ("C4 AA 55 00 00", "C4 AA 55 00 80", 0xC403),
        ("C4 AA 55 00 00, 11", "C4 AA 55 00, 11", 0xC400),
        ("C5 31", "C5 80", 0xC500),
        ("F0 AA 13", "F0 AA 33", 0xF001),
        ("F0 AA 16, F0 AA 03", "F0 AA 16, F0 AA 06", 0xF001),
        ("F0 AA 10, 69 00", "F0 AA, 69 00", 0xF000),
        ("F0 AA 10", "65 01, F0 10", 0xF000),
        ("11 00", "11 01", 0x1100),
        (&bist_on_page_0, &bist_on_page_3, 0xC400),
    ] {
        for by_i2c in [false, true] {
            assert_eq!(gdoj(good, by_i2c).warned(), [], "{good}");
            assert_eq!(gdoj(doubtful, by_i2c).warned(), [Some(register)], "{doubtful}");
        }
    }
}

/// Any write to 51h or 53h gives one warning.
#[test]
fn brightness_bits_beyond_the_example_and_the_standard() {
    assert_eq!(gdoj("51 FF 01, 53 2C", false).warned(), [0x5100, 0x5300].map(Some));
    assert_eq!(gdoj("51 FF 02, 53 2D", false).warned(), [0x5100, 0x5101, 0x5300, 0x5300].map(Some));
}

#[test]
fn light_with_idle_mode_left_to_its_two_defaults() {
    for (idle, warned) in [("38, ", vec![]), ("39, ", vec![]), ("", vec![Some(0x3800)])] {
        assert_eq!(gdoj(&format!("80 00 0C 0C 04 00 00, {idle}11, 29"), false).frames(5).warned(), warned);
    }
}

#[test]
fn reset_without_the_frame_of_t8() {
    for (frames, warned) in [(1, vec![]), (0, vec![None])] {
        let mut host = Host::gdoj();
        // A long front porch leaves room for the command.
        host.raster.h[0] = 2000;
        let mut host = host.woken(&[]);
        host.command(&[0x10]);
        let mut host = host.frames(frames);
        host.wait(100 * MS);
        host.set(|pins| pins.reset_n = false);
        assert_eq!(host.warned(), warned);
    }
}
