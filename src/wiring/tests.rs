//! The page as a Markdown reader sees it, against the datasheets.

use eyebox_boards::{Adapter, Board, Family};
use eyebox_panels::{Panel, Request};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::markup::{Page, plain};
use super::*;
use crate::fit::fit;

/// Section 2.2 of each datasheet, from pin 1. A number is a data line.
const PIN_TABLES: [(&str, &str); 3] = [
    (
        "gz061pbc01",
        "VDD VAN VDD VAN GND GND SCL RESET NC SERADD HSYNC SDA 22 NC 20 23 18 21 16 19 DE 17 GND PCLK \
         14 15 12 13 10 11 8 9 6 7 4 5 2 3 0 1",
    ),
    (
        "dsb-2270-s000",
        "VDD VAN VDD VAN GND GND SCL RESET NC SERADD HSYNC SDA 22 GND 20 23 18 21 16 19 DE 17 GND PCLK \
         14 15 12 13 10 11 8 9 6 7 4 5 2 3 0 1",
    ),
    (
        "xga039hw06c",
        "SERADD SDA SCL NC NC NC GND GND 0 1 2 3 4 5 6 7 NC 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 \
         DE RESET HSYNC PCLK GND GND NC GND VAN VAN VDD VDD",
    ),
];

const GZ061PBC01: &str = include_str!("../../panels/data/gz061pbc01.toml");

fn request(panel: &str, format: &str) -> Request {
    Request { format: Some(format.to_owned()), ..Request::new(Panel::named(panel).unwrap()) }
}

fn cu() -> Board {
    Board::named("alchitry-cu").unwrap()
}

fn page(request: &Request, board: &Board) -> String {
    let (target, plan) = fit(request, board).unwrap();
    markdown(&plan, &target)
}

fn events(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH)
}

/// The rows of the table whose first column is called `first`.
fn table(markdown: &str, first: &str) -> Vec<Vec<String>> {
    let mut tables: Vec<Vec<Vec<String>>> = Vec::new();
    let (mut row, mut cell) = (Vec::new(), String::new());
    for event in events(markdown) {
        match event {
            Event::Start(Tag::Table(_)) => tables.push(Vec::new()),
            Event::Start(Tag::TableCell) => cell.clear(),
            Event::Text(text) => cell += &text,
            Event::End(TagEnd::TableCell) => row.push(cell.clone()),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                tables.last_mut().unwrap().push(std::mem::take(&mut row));
            }
            _ => {}
        }
    }
    tables.into_iter().find(|table| table[0][0] == first).unwrap().split_off(1)
}

#[test]
fn every_pin_of_every_datasheet_goes_where_section_4_3_says() {
    let formats = [("rgb888", 0..24), ("ycbcr422", 0..16), ("ycbcr422-8", 8..16), ("bt656", 8..16)];
    for ((panel, pins), (format, lines)) in PIN_TABLES.iter().flat_map(|pins| formats.iter().map(move |f| (pins, f))) {
        let (target, plan) = fit(&request(panel, format), &cu()).unwrap();
        let rows = table(&markdown(&plan, &target), "Pin");
        assert_eq!(rows.len(), pins.split(' ').count(), "{panel}");
        let wired = |signal: &str| {
            let pin = target.pins().iter().find(|pin| pin.signal == signal).unwrap();
            [format!("header {}", pin.header_pin), pin.ball.clone()]
        };
        let tied = |to: &str| [to.to_owned(), String::new()];
        for ((number, row), name) in (1..).zip(&rows).zip(pins.split(' ')) {
            let line = name.parse::<u32>().ok();
            let [to, ball] = match name {
                _ if line.is_some_and(|line| lines.contains(&line)) => wired(&format!("data{name}")),
                "DE" | "HSYNC" if *format != "bt656" => wired(&name.to_lowercase()),
                "PCLK" | "SCL" | "SDA" => wired(&name.to_lowercase()),
                "RESET" => wired("reset_n"),
                "VDD" | "VAN" => tied(&format!("{name} switch")),
                _ => tied("GND"),
            };
            let signal = line.map_or(name.to_owned(), |line| format!("DATA{line}"));
            assert_eq!(row[..4], [number.to_string(), signal, to, ball], "{panel} in {format}");
        }
    }
}

#[test]
fn every_wire_of_every_board_is_on_the_page_once() {
    for board in Board::all() {
        let (target, plan) = fit(&request("dsb-2270-s000", "ycbcr422"), &board).unwrap();
        let page = markdown(&plan, &target);
        let at_the_panel = table(&page, "Pin").into_iter().map(|row| row[3].clone()).filter(|ball| !ball.is_empty());
        let mut shown = Vec::from_iter(at_the_panel.chain(table(&page, "Order").iter().map(|row| row[4].clone())));
        let mut balls = Vec::from_iter(target.pins().iter().map(|pin| pin.ball.clone()));
        shown.sort();
        balls.sort();
        assert_eq!((shown.len(), shown), (24, balls), "{}", board.name());
        assert_eq!(page.contains("--persist"), board.family() == Family::Ecp5);
    }
}

#[test]
fn the_strap_follows_the_address() {
    let mut request = request("gz061pbc01", "rgb888");
    request.settings.push(("i2c-address".into(), "0x55".into()));
    assert_eq!(table(&page(&request, &cu()), "Pin")[9], ["10", "SERADD", "VIO", "", "selects I2C address 0x55"]);
}

#[test]
fn supplies_have_the_limits_of_sections_3_1_and_3_2_and_vio_comes_last() {
    let page = page(&request("xga039hw06c", "rgb888"), &cu());
    let vdd = ["VDD", "1.8 V", "1.7 to 1.9 V", "-0.3 to 2.2 V", "40 mA"];
    assert_eq!(table(&page, "Supply"), [vdd, ["VAN", "5 V", "4.8 to 5.1 V", "-0.3 to 5.5 V", "25 mA"]]);
    let switches = table(&page, "Order");
    assert_eq!(switches[0][..5], ["1", "VDD", "rail_enable0", "B5", "A10"]);
    assert_eq!(switches[1][..5], ["2", "VAN and VIO", "rail_enable1", "B6", "A11"]);
}

#[test]
fn the_datasheets_reset_pull_down_is_kept_but_not_relied_on() {
    let resets = |page: &str| {
        Vec::from_iter(table(page, "Count").into_iter().filter(|row| row[2] == "RESET").map(|row| row[1].clone()))
    };
    let xga = page(&request("xga039hw06c", "rgb888"), &cu());
    assert_eq!(resets(&xga), ["2.2 kΩ", "10 kΩ"]);
    assert!(xga.contains("rise to 1.28 V"), "{xga}");
    assert_eq!(resets(&page(&request("gz061pbc01", "rgb888"), &cu())), ["2.2 kΩ"]);
}

#[test]
fn resistors_hold_the_weak_pull_up_down_and_keep_um10204() {
    let pulls = [(Family::Ice40, 3.3, 128e-6), (Family::Ice40, 2.5, 72e-6), (Family::Ice40, 1.8, 31e-6)];
    for (family, io_v, weak_a) in pulls.into_iter().chain([(Family::Ecp5, 3.3, 150e-6)]) {
        for (khz, rise_s) in [(10, 1e-6), (100, 1e-6), (101, 300e-9), (400, 300e-9)] {
            for low_v in [0.5_f64, 0.2] {
                let Resistors { pull_down_ohms: down, pull_up_ohms: up, .. } = Resistors::new(family, io_v, low_v, khz);
                let case = format!("{family:?} at {io_v} V, {khz} kHz: {down} and {up}");
                assert!(down.max(up) * weak_a <= low_v.min(0.3) && io_v / down <= 4e-3, "{case}");
                assert!((io_v - 0.4) / up <= 3e-3 && (0.7_f64 / 0.3).ln() * up * 100e-12 <= rise_s, "{case}");
            }
        }
    }
}

#[test]
fn a_panel_that_cannot_take_the_boards_voltage_needs_level_shifters() {
    let fitted = |high_v: &str, shifted: &str| {
        let panel = Panel::parse("mine.toml", &GZ061PBC01.replace("min = 1.2, max = 3.6", high_v)).unwrap();
        let adapter = format!("{shifted}\n{}", include_str!("../../constraints/data/adapters/alchitry-cu.toml"));
        let board = cu().with_adapter(Adapter::parse("adapter.toml", &adapter).unwrap());
        let (target, plan) = fit(&Request::new(panel), &board)?;
        check(&plan, &target).map(|()| markdown(&plan, &target))
    };
    let cause = |high_v, shifted| fitted(high_v, shifted).unwrap_err().cause().to_owned();
    let low_voltage = "min = 1.2, max = 2.1";
    assert_eq!(cause(low_voltage, ""), "alchitry-cu drives 3.3 V; GZ061PBC01 takes a high of 1.2 to 2.1 V");
    assert!(cause("min = 3.5, max = 5.5", "").contains("a high of 3.5 to 5.5 V"));
    assert!(cause(low_voltage, "shifted-millivolts = 2500").contains("level shifters drive 2.5 V"));
    assert!(fitted("min = 1.2, max = 3.3", "").is_ok());

    let page = fitted(low_voltage, "shifted-millivolts = 1800").unwrap();
    assert!(page.contains("**VIO** is 1.8 V"), "{page}");
    assert_eq!(table(&page, "Pin")[23][4], "through a level shifter; 2.2 kΩ to GND");
}

#[test]
fn foreign_text_stays_text_in_every_kind_of_block() {
    let texts = [
        "a | b \\| `c` <b>d</b> <http://e> &amp; \\",
        "*a* __b__ _c_ d_e ~~f~~ [g](h) ![i](j) $k$ #",
        "a\n\n# b\r\n---\n\t- c",
        "- a",
        "+ a",
        "12. a",
        "1)",
        "> a",
        "---",
        &"long 1. - + = === words ".repeat(40),
    ];
    for text in texts {
        let mut page = Page::default();
        page.title(&plain(text));
        page.paragraph(&plain(text));
        page.bullets([plain(text)]);
        page.table(["Cell"], [[plain(text)]]);
        let page = page.finish();
        let (mut blocks, mut shown) = (0, String::new());
        for event in events(&page) {
            match event {
                Event::Text(text) => shown += &text,
                Event::Start(_) => blocks += 1,
                Event::End(_) | Event::SoftBreak => shown.push(' '),
                other => panic!("{other:?} in {page}"),
            }
        }
        let expected = format!("{text} {text} {text} Cell {text}");
        assert!(shown.split_whitespace().eq(expected.split_whitespace()), "{page}");
        // A heading, a paragraph, a list with its item, and a table with two rows of one cell.
        assert_eq!(blocks, 9, "{page}");
    }
}

#[test]
fn a_panel_files_names_stay_text() {
    let file = GZ061PBC01.replace("\"VAN\"", "\"<I>|`V`\"").replace("\"GZ061PBC01\"", "\"<b>`x`\"");
    let page = page(&Request::new(Panel::parse("mine.toml", &file).unwrap()), &cu());
    assert_eq!(table(&page, "Pin")[1], ["2", "<I>|`V`", "<I>|`V` switch", "", "5 V"]);
    let markup = events(&page).filter(|event| matches!(event, Event::InlineHtml(_) | Event::Html(_) | Event::Code(_)));
    assert_eq!(Vec::from_iter(markup), ["--set switch-settling-ms", "eyebox flash"].map(|own| Event::Code(own.into())));
}

fn dsi_page(panel: &str, board: &str, settings: &[(&str, &str)]) -> String {
    let settings = settings.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
    page(&Request { settings, ..request(panel, "rgb888") }, &Board::named(board).unwrap())
}

/// The column "Connect to" of these pins.
fn destinations<const N: usize>(page: &str, pins: [&str; N]) -> [String; N] {
    let rows = table(page, "Pin");
    pins.map(|pin| rows.iter().find(|row| row[0] == pin).unwrap()[2].clone())
}

#[test]
fn a_dsi_panels_lanes_are_on_the_datasheets_pins_and_never_straight_on_a_ball() {
    for (panel, board) in [("gdoj049fhp", "ulx3s-85f"), ("gz065pkc01", "ecp5-evn")] {
        let page = dsi_page(panel, board, &[]);
        let wires = ["CLK+", "CLK−", "D0+", "D0−", "D1+", "D1−", "D2+", "D2−", "D3+", "D3−"];
        let pins = ["7", "5", "13", "11", "6", "8", "12", "14", "19", "17"];
        assert_eq!(destinations(&page, pins), wires.map(|wire| format!("wire {wire}")), "{panel}");
        assert_eq!(table(&page, "Wire").len(), 10);
        assert!(!page.contains("VIO") && !page.contains("PCLK") && !page.contains("outside"), "{page}");
        for words in ["is negative", "need level shifters", "never been built", "absolute maximum of 1.32 V"] {
            assert!(Vec::from_iter(page.split_whitespace()).join(" ").contains(words), "{panel}: {words}");
        }
    }
    let page = dsi_page("gdoj049fhp", "ulx3s-85f", &[("lanes", "3")]);
    assert_eq!(destinations(&page, ["19", "17"]), ["nothing", "nothing"]);
    assert_eq!(table(&page, "Wire")[0][..5], ["D0+", "J2.18 (GP20)", "D18", "J2.28 (GP23)", "B17"]);
    assert_eq!(table(&page, "Level")[3][2..], ["1276 mV", "1166 mV"]);
}

#[test]
fn a_dsi_panels_straps_follow_its_settings() {
    // IM0, SDA, RL_SEL, and a supply on a tab.
    let straps = |settings| destinations(&dsi_page("gdoj049fhp", "ecp5-evn", settings), ["27", "28", "31", "P1"]);
    assert_eq!(straps(&[]), ["GND", "VDDI", "GND", "VDDI switch"]);
    assert_eq!(straps(&[("commands", "i2c"), ("eye", "right")]), ["VDDI", "header J31.2", "VDDI", "VDDI switch"]);
    assert_eq!(straps(&[("commands", "i2c"), ("i2c-address", "0x4D")])[2], "VDDI");
    let page = dsi_page("gz065pkc01", "ecp5-evn", &[("i2c-address", "0x55")]);
    assert_eq!(destinations(&page, ["31", "27", "1"]), ["VDD", "VDD", "0.1 µF, 6.3 V, to GND"]);
}

#[test]
fn a_dsi_panel_without_level_shifters_is_refused() {
    let text = include_str!("../../constraints/data/adapters/ulx3s-dsi.toml").replace("shifted-millivolts = 1800", "");
    let board = Board::named("ulx3s-25f").unwrap().with_adapter(Adapter::parse("mine", &text).unwrap());
    let (target, plan) = fit(&request("gz065pkc01", "rgb888"), &board).unwrap();
    assert!(check(&plan, &target).unwrap_err().help().starts_with("fit level shifters"));
}
