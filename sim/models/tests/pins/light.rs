//! The light against full drive. Where a datasheet gives only a direction, only that is checked.

use eyebox_models::{Options, PanelModel};

use crate::bench::Bench;
use crate::dsi::host::Host;
use crate::parts::{DSB, GZ061, XGA039};
use crate::video::PAL;

fn after(bench: &mut Bench, writes: &[(u8, u8)]) -> f64 {
    bench.write_all(writes);
    bench.panel.relative_luminance().unwrap()
}

#[test]
fn it_follows_the_formula_and_temperature_only_without_a9h() {
    for (part, duty) in [(GZ061, 400.0 / 806.0), (XGA039, 406.0 / 806.0)] {
        let mut bench = Bench::showing(part, part.native.rgb(), &[]);
        for (celsius, direction) in [(25.0, 0.0), (60.0, 1.0), (-10.0, -1.0)] {
            bench.panel.set_temperature(celsius);
            let compensated = after(&mut bench, &[(0xA9, 1)]);
            assert!((compensated - duty).abs() < 1e-9);
            assert_eq!(after(&mut bench, &[(0xA9, 0)]).partial_cmp(&compensated), direction.partial_cmp(&0.0));
        }
        assert_eq!(after(&mut bench, &[part.light_off]), 0.0);
    }
}

#[test]
fn without_a_formula_it_rises_to_the_highest_pwm_value() {
    for (mut bench, register, full) in [
        (Bench::showing(GZ061, PAL.video(), GZ061.pal), 0xCE, 0xC9),
        (Bench::showing(DSB, DSB.native.rgb(), &[]), 0xC3, 0xFF),
    ] {
        let lights = [0x20, 0x70, 0x74, full].map(|value| after(&mut bench, &[(register, value)]));
        assert!(lights.is_sorted_by(|a, b| a < b) && lights[0] > 0.0 && lights[3] == 1.0, "{lights:?}");
    }
}

/// Section 4.9: X = X0 + (T - T0) / 3.
#[test]
fn dsb_keeps_its_light_if_vcom_follows_temperature() {
    let mut bench = Bench::awake_with(DSB, Options { trim: Some(0x40), ..Options::default() }, DSB.native.rgb());
    bench.light();
    assert_eq!(after(&mut bench, &[(0xC3, 0xFF)]), 1.0);
    for (celsius, vcom) in [(55.0, 0x4A), (-5.0, 0x36)] {
        bench.panel.set_temperature(celsius);
        let [low, right, high] = [vcom - 1, vcom, vcom + 1].map(|value| after(&mut bench, &[(0xA8, value)]));
        assert!(low > 1.0 && right == 1.0 && high < 1.0);
    }
}

#[test]
fn gdoj_follows_51h_and_bctrl() {
    let mut host = Host::gdoj().woken(&[]);
    for (script, level) in
        [("38", 511), ("51 FF 00", 255), ("51 00 01", 256), ("53 0C", 0), ("53 20, 51 FF 01", 511), ("28", 0)]
    {
        host.script(script, false);
        assert_eq!(host.panel().relative_luminance(), Some(f64::from(level) / 511.0), "{script}");
    }
    assert_eq!(Host::gz().set_up(&[]).panel().relative_luminance(), None);
}
