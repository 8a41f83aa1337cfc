//! The still's memory and scaling, in each shape of bank and kind of palette. Noise makes any wrong address show.

use std::sync::Arc;

use eyebox_hdl::Design;
use eyebox_panels::{BlockRam, Clocks, Packing, Panel, Plan, Request, Source, Still};
use eyebox_sim::{Bench, Model, Picture};

use crate::engines::Lockstep;
use crate::pictures::{assert_lines_in_order, noise, numbered_lines};
use crate::support::*;

pub fn plan(panel: Panel, format: &str) -> Plan {
    let request = Request { source: Some("image:a.png".into()), format: Some(format.into()), ..Request::new(panel) };
    // The control domain is not the subject here, and at its slowest it costs least.
    let settings = [("host", "off"), ("switch-settling-ms", "0")].map(|(key, value)| (key.into(), value.into()));
    let request = Request { settings: settings.into(), ..request };
    request.plan_at(Clocks { ctrl_hz: 2_000_000, ..request.plan().unwrap().clocks }).unwrap()
}

pub fn showing(mut plan: Plan, still: Still) -> Design {
    plan.source = Source::Image { file_name: "a.png".into(), still: Some(Arc::new(still)) };
    Design::new(&plan).unwrap()
}

fn colours(picture: &Picture) -> Vec<u32> {
    picture.rgb.chunks(3).map(|rgb| u32::from_be_bytes([0, rgb[0], rgb[1], rgb[2]])).collect()
}

fn noisy_still(packing: Packing, stored: (u32, u32), shown: (u32, u32)) -> Still {
    let palette = if packing.is_direct() { Vec::new() } else { colours(&noise((1 << packing.pixel_bits, 1))) };
    let pixels = colours(&noise(stored)).into_iter().map(|colour| colour >> (24 - packing.pixel_bits)).collect();
    Still { packing, stored, shown, palette, pixels }
}

#[test]
fn every_packing_is_shown_exactly() {
    // Stored and shown sizes: the whole screen, uneven repeats, bars on each side, and a single pixel.
    let sizes = [((64, 32), (64, 32)), ((37, 23), (51, 32)), ((61, 13), (64, 14)), ((1, 1), (31, 31))];
    let packings = [BlockRam::Kbit4, BlockRam::Kbit18].into_iter().flat_map(Packing::all);
    for (packing, (stored, shown)) in packings.zip(sizes.into_iter().cycle()) {
        let design = showing(plan(edited_tiny(&[]), "rgb888"), noisy_still(packing, stored, shown));
        let mut bench = Bench::new(design.stepper(), design.plan(), Model::for_plan(design.plan()));
        assert_passed(&run(&mut bench), &format!("{packing:?}"));
    }
}

#[test]
fn the_engines_agree_at_two_cycles_a_pixel() {
    let panel = edited_tiny(&[("rgb888 =", "ycbcr422-8 =")]);
    let still = noisy_still(Packing { block: BlockRam::Kbit4, pixel_bits: 24 }, (59, 31), (61, 32));
    let rig = Rig::new(showing(plan(panel, "ycbcr422-8"), still));
    assert_passed(&run(&mut Lockstep::bench(&rig)), "lockstep");
}

#[test]
fn bt656_shows_the_lines_of_both_fields_in_order() {
    let plan = plan(Panel::named("gz061pbc01").unwrap(), "bt656");
    let shown = (plan.mode.width(), plan.mode.height());
    // Each stored pixel is eight wide on the screen.
    let (lines, stored) = (numbered_lines(shown), (shown.0 / 8, shown.1));
    let narrow = Picture::from_fn(stored.0, stored.1, |x, y| lines.pixel(8 * x, y));
    let pixels = colours(&narrow).into_iter().map(|colour| colour & 1).collect();
    let packing = Packing { block: BlockRam::Kbit4, pixel_bits: 1 };
    let rig = Rig::new(showing(plan, Still { packing, stored, shown, palette: vec![0, 0xFF_FFFF], pixels }));

    let outcome = rig.bench().run(&|_| {});
    assert_passed(&outcome.report, "bt656");
    let glass = outcome.frame.unwrap();
    let (left, top) = ((glass.width - shown.0) / 2, (glass.height - shown.1) / 2);
    assert_lines_in_order(&Picture::from_fn(shown.0, shown.1, |x, y| glass.pixel(left + x, top + y)));
}

#[test]
fn a_plan_without_its_pixels_is_refused() {
    assert!(Design::new(&plan(edited_tiny(&[]), "rgb888")).unwrap_err().cause().contains("a.png"));
}
