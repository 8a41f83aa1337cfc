//! GDOJ049FHP's functions, and a panel of one's own.

use eyebox_models::datasheet::Register;
use eyebox_models::dsi::DsiLight;
use eyebox_models::{DsiDatasheet, DsiOptions, RegisterAccess};

use super::host::{BY_I2C, FLIPS, GDOJ_UP, Host, TINY_RESOLUTION, tiny};
use super::packets::{Raster, Style, TINY};
use crate::bench::MS;
use crate::video::{assert_picture, card, placed};

/// Section 7.2.3's lines and porches, as a burst in the time of a line at 25 Hz.
#[test]
fn the_recommended_link_fills_the_glass_at_its_defaults() {
    let mut sheet = DsiDatasheet::named("GDOJ049FHP").unwrap();
    sheet.wake_frames = 0;
    let mut host = Host::new(sheet, DsiOptions::default()).powered(GDOJ_UP);
    host.script("38, 11, 29", false);
    let raster = Raster { size: (1920, 1080), h: [1014, 4, 60], v: [16, 2, 14], style: Style::Burst, ycbcr: None };
    let lines = raster.lines();
    host.link.send(&lines);
    host.link.send(&lines[..1]);
    assert_picture(&host.panel().glass(), (1920, 1080), card);
    assert_eq!((host.warned(), host.panel().timing().unwrap().refresh_hz.round()), (vec![], 25.0));
}

#[test]
fn it_lights_after_sleep_out_display_on_and_three_frames() {
    let mut host = Host::gdoj();
    host.raster.h[0] = 2000;
    host.command(TINY_RESOLUTION);
    let steps = [(0x29, 0x0C), (0x11, 0x9C), (0x39, 0xDC), (0x38, 0x9C), (0x38, 0x9C), (0x28, 0x98), (0x10, 0x08)];
    for (step, (command, power_mode)) in steps.into_iter().enumerate() {
        host.command(&[command]);
        host = host.frames(1);
        assert_eq!((host.panel().register(0x0A00), host.panel().is_lit()), (power_mode, step == 4), "step {step}");
    }
    assert_eq!((host.warned(), host.panel().commands().len()), (vec![], 8));
}

#[test]
fn i2c_has_16_bit_values_and_two_addresses() {
    let mut host = Host::new(tiny("gdoj049fhp"), DsiOptions { address_pin_high: true, ..BY_I2C }).powered(GDOJ_UP);
    // The example of section 7.2.5.
    assert!(host.transfer(&[0x51, 0x00, 0x00, 0xFF]) && host.transfer(&[0x51, 0x01, 0x00, 0x01]));
    assert_eq!([0x5100, 0x5101, 0x8005, 0x0A00].map(|register| host.read(register)), [0xFF, 0x01, 0x31, 0x08]);
    let accesses = |index: usize| host.panel().accesses(&host.panel().transfers()[index]);
    assert_eq!(accesses(1).0, [RegisterAccess { register: 0x5101, value: 0x01 }]);
    assert_eq!(accesses(4).1, [RegisterAccess { register: 0x8005, value: 0x31 }]);
    for (address, command, power_mode) in
        [(0x4C, &[0x11, 0][..], 0x08), (0x4D, &[0x11, 0], 0x98), (0x4E, &[0x29, 0, 0, 0], 0x9C)]
    {
        host.address = address;
        assert_eq!((host.transfer(command), host.panel().register(0x0A00)), (address != 0x4C, power_mode));
    }
    assert_eq!(host.warned(), [Some(0x5100)]);
}

#[test]
fn each_printed_flip_gives_its_picture_by_either_port() {
    for (eye, by_i2c, case) in (0..16).map(|case| (case / 8, case / 4 % 2 == 1, case % 4)) {
        let options = DsiOptions { address_pin_high: eye == 1, im0_high: by_i2c, ..BY_I2C };
        let mut host = Host::new(tiny("gdoj049fhp"), options).powered(GDOJ_UP);
        host.script(&format!("80 00 0C 0C 04 00 00, {}, 38, 11, 29", FLIPS[eye][case]), by_i2c);
        let host = host.frames(5);
        host.assert_shows(|x, y| card(if case & 2 == 0 { x } else { 47 - x }, if case & 1 == 0 { y } else { 15 - y }));
        assert!(host.panel().registers().iter().any(|state| (state.page, state.address) == (Some(6), 0xB001)));
    }
}

#[test]
fn scaling_fills_the_display() {
    for (code, size, height) in [(1, (36, 12), 16), (2, (32, 8), 12), (3, (24, 8), 16)] {
        let host = Host { raster: Raster { size, ..TINY }, ..Host::gdoj() };
        let host = host.woken(&[&[0x80, 0, size.0 as u8 / 4, 12, height as u8 / 4], &[0x69, code]]);
        host.assert_shows(placed((0, 0), (48, height), |x, y| card(x * size.0 / 48, y * size.1 / height)));
    }
}

/// A pixel is 5.6 µm, so steps of 8.4 and 11.2 µm are 1.5 columns and 2 rows.
#[test]
fn start_position_and_shift_move_the_picture() {
    let start: [&[u8]; 2] = [&[0x2A, 0, 4], &[0x2B, 0, 3]];
    Host::gdoj().woken(&start).assert_shows(placed((6, 6), TINY.size, card));
    let shifted = [&start[..], &[&[0xF0, 0xAA, 0x10], &[0xB4, 0x82, 0x01]]].concat();
    Host::gdoj().woken(&shifted).assert_shows(placed((9, 4), TINY.size, card));
}

#[test]
fn what_the_datasheet_does_not_describe_is_stored_with_a_warning() {
    let host = Host::gdoj().woken(&[&[0x53, 0x28], &[0xF0, 0xAA, 0x11], &[0xB4, 0x9F, 0x9F], &[0x36, 0x00]]);
    assert_eq!(host.warned(), [Some(0x5300), Some(0xB400), Some(0x3600)]);
    assert_eq!([0x5300, 0xB400].map(|register| host.panel().register(register)), [0x28, 0]);
}

#[test]
fn idle_mode_has_eight_colours() {
    let top_bit = |level: u8| if level < 128 { 0 } else { 255 };
    Host::gdoj().woken(&[&[0x39]]).assert_shows(|x, y| card(x, y).map(top_bit));
    Host::gdoj().woken(&[&[0x39], &[0x38]]).assert_shows(card);
}

#[test]
fn a_wrong_key_voids_the_rest_of_its_command() {
    let mut host = Host::gdoj();
    for (command, lit) in
        [("C4 AA 54 01 80", false), ("C4 A5 55 01 80", true), ("C4 AB 55 00 00", true), ("C4 AA 55 00 00", false)]
    {
        host.script(command, false);
        assert_eq!(host.panel().is_lit(), lit, "{command}");
    }
    host.script("F0 AB 11", false);
    assert_eq!((host.panel().register(0xF001), host.warned()), (0, vec![Some(0xC401), Some(0xC400), Some(0xF000)]));
}

#[test]
fn bist_cycles_its_patterns_without_video() {
    let mut host = Host::gdoj();
    host.command(&[0xC5, 0x00, 0x11, 0x80, 1, 2, 3]);
    host.command(&[0xC4, 0xAA, 0x55, 0x01, 0x80]);
    for (frames, colour) in [(255, [0x80, 0, 0]), (1, [1, 2, 3]), (256, [0x80, 0, 0])] {
        host.wait(frames * 40 * MS);
        host.assert_shows(|_, _| colour);
    }
    host.command(&[0xC4, 0xAA, 0x55, 0x00, 0x00]);
    assert!(!host.panel().is_lit());
}

#[test]
fn a_generic_panel_lights_by_its_own_register() {
    let light = DsiLight::Register { address: 0xB000, mask: 0xFF, on: 0x5A };
    let sheet = DsiDatasheet::generic("Mine", TINY.size, vec![Register::new(0xB000, "Light", 0)], light);
    let mut host = Host::new(sheet, DsiOptions::default()).powered([MS; 4]);
    host.raster.h[0] = 2000;
    let mut host = host.frames(2);
    assert!(!host.panel().is_lit());
    host.command(&[0xB0, 0x5A]);
    host.frames(2).assert_shows(card);
}
