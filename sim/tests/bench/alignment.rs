//! Pixels keep in step with the syncs: a one-pixel border is whole, from every source in every format.

use eyebox_hdl::Design;
use eyebox_panels::{BlockRam, Packing, Panel, Pattern, Still};
use eyebox_sim::{Bench, Engine, Model, Picture};

use crate::still::{plan, showing};
use crate::support::*;

/// The patterns, `border` among them, are checked in every format by the tests of the video path.
const SOURCES: [&str; 4] = ["image", "stream", "dpi", "framebuffer"];

fn border((width, height): (u32, u32)) -> Picture {
    Picture::from_fn(width, height, |x, y| Pattern::Border.pixel(x, y, width, height))
}

fn design_of(panel: Panel, format: &str, source: &str) -> Design {
    if source != "image" {
        return worded(panel, [format!("format={format}"), format!("source={source}")].iter().map(String::as_str));
    }
    let plan = plan(panel, format);
    let size = (plan.mode.width(), plan.mode.height());
    let pixels = border(size).rgb.chunks(3).map(|rgb| u32::from(rgb[0] & 1)).collect();
    let packing = Packing { block: BlockRam::Kbit18, pixel_bits: 1 };
    showing(plan, Still { packing, stored: size, shown: size, palette: vec![0, 0xFF_FFFF], pixels })
}

fn assert_border_is_whole(engine: impl Engine, design: &Design, case: &str) {
    let plan = design.plan();
    let (width, height) = (plan.mode.width(), plan.mode.height());
    let mut bench = Bench::new(engine, plan, Model::for_plan(plan));
    bench.feed_picture(&border((width, height)));
    light(&mut bench);
    let shown = bench.panel().received().unwrap();
    assert_eq!((shown.width, shown.height), (width, height), "{case}");
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let on_edge = x == 0 || y == 0 || x == width - 1 || y == height - 1;
        assert_eq!(shown.pixel(x, y)[1] > 128, on_edge, "{case} at {x}, {y}");
    }
}

#[test]
fn a_border_is_whole_from_each_source_in_each_progressive_format() {
    for format in ["rgb888", "ycbcr444", "ycbcr422", "ycbcr422-8"] {
        for source in SOURCES {
            let panel = edited_tiny(&[("rgb888 =", &format!("{format} ="))]);
            let (design, case) = (design_of(panel, format, source), format!("{source} in {format}"));
            // A still's design is slow enough for RustHDL, and the others' are mostly compiled for other tests.
            if source == "image" {
                assert_border_is_whole(design.stepper(), &design, &case);
            } else {
                assert_border_is_whole(Rig::new(design.clone()).core.start(), &design, &case);
            }
        }
    }
}

#[test]
fn a_border_is_whole_from_each_source_in_bt656() {
    for source in SOURCES {
        let rig = Rig::new(design_of(Panel::named("dsb-2270-s000").unwrap(), "bt656", source));
        assert_border_is_whole(rig.core.start(), &rig.design, source);
    }
}
