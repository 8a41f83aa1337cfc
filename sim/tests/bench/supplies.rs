//! Panels with fewer or more supplies than the models' two.

use crate::support::*;

const VAN: &str = r#"[[supplies]]
name = "VAN"
nominal-v = 5.0
range-v = { min = 4.9, max = 5.1 }
absolute-v = { min = -0.3, max = 5.5 }
max-current-ma = 25
"#;

fn lights_with_rails(edits: &[(&str, &str)], rail_enable: u8) {
    let mut bench = Rig::new(design(edited_tiny(edits), &[])).bench();
    light(&mut bench);
    assert_eq!(bench.outputs().rail_enable, rail_enable);
    assert_passed(&run(&mut bench), "other supplies");
}

#[test]
fn a_panel_with_one_supply_lights() {
    lights_with_rails(&[(VAN, ""), (r#""VAN", "#, "")], 0b001);
}

#[test]
fn a_panel_with_three_supplies_lights() {
    let two = format!("{VAN}{}", VAN.replace("VAN", "VEE"));
    lights_with_rails(&[(VAN, &two), (r#""VAN", "#, r#""VAN", "VEE", "#)], 0b111);
}

#[test]
fn any_load_switch_may_take_the_time_that_is_allowed_for_it_but_no_more() {
    let rig = Rig::new(design(edited_tiny(&[]), &[]));
    for rail in [0, 1] {
        let [in_time, late] = [2, 5].map(|lag_ms| {
            let mut bench = rig.bench();
            bench.slow_down_supply(rail, std::time::Duration::from_millis(lag_ms));
            run(&mut bench)
        });
        assert_passed(&in_time, "a switch of 2 ms");
        assert!(!late.violations.is_empty(), "rail {rail}");
    }
}
