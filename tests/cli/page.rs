//! `report.html`.

use std::collections::BTreeSet;
use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::{Desk, assert_mentions, changed_panel_file, exits};

const NO_HARDWARE: &str = "Nothing has run on a physical panel.";
/// All that the page may be made of. None of them loads or runs anything, but for `img`, `a` and `style`.
const ELEMENTS: &str = "!DOCTYPE html head meta title style body header main nav section h1 h2 h3 h4 h5 p a span \
    div code pre strong em br dl dt dd ul ol li table thead tbody tr th td figure figcaption img details summary \
    svg line rect circle path polyline text";

/// Reads a page, and asserts that it stands by itself.
fn page(desk: &Desk, dir: &str) -> String {
    let page = desk.text(&format!("{dir}/report.html"));
    let tags = page.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0));
    for tag in tags.filter(|tag| !tag.starts_with('/')) {
        let name = tag.split(' ').next().unwrap();
        assert!(ELEMENTS.split_whitespace().any(|known| known == name), "<{tag}>");
        let attributes: BTreeSet<_> = tag.split('"').step_by(2).map(str::trim).collect();
        assert!(!attributes.iter().any(|attribute| attribute.starts_with("on")), "<{tag}>");
        assert!(name != "a" || tag.starts_with("a href=\"#"), "<{tag}>");
        assert!(name != "img" || tag.starts_with("img src=\"data:image/png;base64,"), "<{tag}>");
    }
    assert!(!page.contains("url(") && !page.contains("@import"));
    page
}

/// The markup of the section `id`.
fn section<'a>(page: &'a str, id: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("<section id=\"{id}\">")).unwrap_or_else(|| panic!("no section {id}"));
    rest.split_once("</section>").unwrap().0
}

/// What a reader sees of a section, with one space in place of any tags.
fn words(page: &str, id: &str) -> String {
    let texts = section(page, id).split('<').filter_map(|rest| Some(rest.split_once('>')?.1));
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_passed_run_shows_its_evidence_in_the_same_bytes_each_time() {
    let desk = Desk::new();
    let printed = exits(0, &mut desk.eyebox("sim --panel gz061pbc01 --out one"));
    assert_mentions(&printed.stdout, &["one/report.html"]);
    exits(0, &mut desk.eyebox("sim --panel gz061pbc01 --out another"));
    let page = page(&desk, "one");
    assert!(page == desk.text("another/report.html"));

    let verdict = words(&page, "verdict");
    assert!(verdict.starts_with("Passed") && verdict.contains(NO_HARDWARE) && !verdict.contains('✗'), "{verdict}");
    let png = section(&page, "picture").split_once("base64,").unwrap().1.split_once('"').unwrap().0;
    assert!(BASE64_STANDARD.decode(png).unwrap() == fs::read(desk.path("one/frame.png")).unwrap());

    // The order is that of the datasheet's section 3.5.
    let mut timeline = &*words(&page, "timeline");
    for step in "VDD on,VAN on,PCLK starts,RESET rises,I2C transfers,Light on,Light off,VAN off,VDD off".split(',') {
        timeline = timeline.split_once(step).unwrap_or_else(|| panic!("`{step}` is not in: {timeline}")).1;
    }
    assert_mentions(&words(&page, "transfers"), &["write 01H 0x03 Test pattern and input format S 54W 01 03 P"]);
    assert_mentions(&words(&page, "transfers"), &["read 07H 0x20 Sync mode and scan S 54W 07 Sr 54R 20 N P"]);
    assert_mentions(&words(&page, "registers"), &["7CH 0x80 0x80 Contrast"]);
    assert_mentions(&words(&page, "assumptions"), &["samples the bus The rising edge sample-edge"]);

    // VESA DMT 0x10.
    let video = words(&page, "video");
    assert_mentions(&video, &["1344 PCLK cycles, 20.68 µs", "count 136 160 1024 24", "count 6 29 768 3"]);
    assert_mentions(&video, &["60.004 Hz 60.004 Hz", "24, 136 (−), 160 24, 136 (−), 160"]);
}

#[test]
fn bt656_is_drawn_with_its_codes_and_fields() {
    let desk = Desk::new();
    exits(0, &mut desk.eyebox("sim --panel gz061pbc01 --format bt656 --out here"));
    // ITU-R BT.656, 625 lines.
    let video = words(&page(&desk, "here"), "video");
    assert_mentions(&video, &["EAV blank SAV picture", "count 4 280 4 1440", "count 22 288 25 288 2"]);
    assert_mentions(&video, &["Field rate 50.000 Hz 50.000 Hz", "576 of 625 576 of 625"]);
}

#[test]
fn a_failed_run_leads_with_each_violation_and_marks_it_on_the_timeline() {
    let desk = Desk::new();
    desk.write("hasty.toml", &changed_panel_file(&[("reload-frames = 5", "reload-frames = 1")]));
    exits(1, &mut desk.eyebox("build --panel hasty.toml --board alchitry-cu --out here"));
    let (page, report) = (page(&desk, "here/unfinished/1"), desk.json("here/unfinished/1/report.json"));

    let verdict = words(&page, "verdict");
    assert!(verdict.starts_with("Failed") && verdict.contains(NO_HARDWARE), "{verdict}");
    let violation = &report["violations"][0];
    let (time_ps, detail) = (violation["time_ps"].as_f64().unwrap(), violation["detail"].as_str().unwrap());
    assert_mentions(&verdict, &[&format!("At {:.3} ms , {detail}", time_ps / 1e9), "Section 3.5: "]);
    let percent = 100.0 * time_ps / report["simulation"]["simulated_ps"].as_f64().unwrap();
    assert_mentions(section(&page, "timeline"), &[&format!("<circle class=\"violation\" cx=\"{percent:.2}%\"")]);
}

#[test]
fn markup_in_a_panel_file_stays_text() {
    let desk = Desk::new();
    let changes = [
        ("name = \"gz061pbc01\"", "name = \"mine\""),
        ("title = \"GZ061PBC01\"", "title = '</title><script>a</script>'"),
        ("summary = \"", "summary = \"<iframe src=b> &amp; "),
        ("\"input format\"", "'<img src=c>'"),
        ("\"VAN\"", "'\"ONCLICK=\"<U>[D](E)'"),
    ];
    desk.write("mine.toml", &changed_panel_file(&changes));
    // Without yosys, the build ends after the simulation and the wiring.
    let mut build = desk.eyebox("build --panel mine.toml --board alchitry-cu --out here");
    exits(1, build.env("EYEBOX_YOSYS", desk.path("missing")));

    let page = page(&desk, "here/unfinished/1");
    assert_mentions(&page, &["<h1>&lt;/title&gt;&lt;script&gt;a&lt;/script&gt;", "&lt;iframe src=b&gt; &amp;amp; "]);
    for id in ["transfers", "registers"] {
        assert_mentions(&words(&page, id), &["&lt;img src=c&gt;"]);
    }
    assert_mentions(&words(&page, "timeline"), &["&quot;ONCLICK=&quot;&lt;U&gt;[D](E) on"]);
    assert_mentions(&words(&page, "wiring"), &["&lt;U&gt;"]);
    let verdict = words(&page, "verdict");
    assert!(verdict.starts_with("Failed") && verdict.contains("EYEBOX_YOSYS"), "{verdict}");
}

/// For a 65 MHz build for the Cu with `--no-verify`, in `here`.
pub fn assert_unsimulated_build_is_shown(desk: &Desk) {
    let (page, report) = (page(desk, "here"), desk.json("here/report.json"));
    let verdict = words(&page, "verdict");
    assert!(verdict.starts_with("NOT SIMULATED") && verdict.contains(NO_HARDWARE), "{verdict}");
    assert!(!page.contains("Passed") && !page.contains("<img"));

    let video = report["timing"].as_array().unwrap().iter().find(|clock| clock["name"] == "video_clock").unwrap();
    let mhz = video["achieved_mhz"].as_f64().unwrap();
    let slack = format!("video_clock 65.00 MHz {mhz:.2} MHz ✓ {:.2} ns", 1e3 / 65.0 - 1e3 / mhz);
    assert_mentions(&words(&page, "clocks"), &[&slack]);
    let [setup, hold] = ["setup_margin_ns", "hold_margin_ns"].map(|key| report["pad_timing"][key].as_f64().unwrap());
    assert_mentions(&words(&page, "pads"), &[&format!("Margin ✓ {setup:.2} ns ✓ {hold:.2} ns")]);
    let cells = format!("ICESTORM_LC {} 7680", report["resources"]["ICESTORM_LC"]["used"]);
    assert_mentions(&words(&page, "resources"), &[&cells]);
    assert_mentions(&words(&page, "tools"), &["yosys", report["bitstream"]["sha256"].as_str().unwrap()]);
}
