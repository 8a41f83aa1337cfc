//! Takes a file as far as it goes without a tool. A refusal is a right answer at any stage; a panic is not.

use std::collections::BTreeSet;
use std::fs;
use std::sync::{LazyLock, Mutex};

use eyebox_boards::{Adapter, Board, BuildError, Target};
use eyebox_hdl::Design;
use eyebox_input::Refusal;
use eyebox_panels::{Live, Panel, Plan, Request};
use eyebox_sim::{Bench, Model};
use eyebox_toolchain::{Toolchain, ToolchainOptions};

use super::samples::Kind;
use crate::config::Config;
use crate::fit::fit;
use crate::report::Report;
use crate::{page, wiring};

pub const ORIGIN: &str = "mine.toml";

/// It has the pins for every source and for DSI.
static ULX3S: LazyLock<Board> = LazyLock::new(|| Board::named("ulx3s-85f").unwrap());
static PARALLEL: LazyLock<Panel> = LazyLock::new(|| Panel::named("gz061pbc01").unwrap());
static DSI: LazyLock<Panel> = LazyLock::new(|| Panel::named("gdoj049fhp").unwrap());

/// Between them, they use every table of a panel file. A panel lacks some.
const SETTINGS: [(&str, &str); 11] = [
    ("brightness", "150"),
    ("pwm", "100"),
    ("contrast", "1.1"),
    ("digital-brightness", "8"),
    ("flip", "hv"),
    ("shift", "4,-4"),
    ("movement", "hv"),
    ("test-pattern", "1,2,3"),
    ("temperature-compensation", "off"),
    ("eye", "right"),
    ("commands", "i2c"),
];

/// What the file means, in a form that can be compared.
pub fn meaning(kind: Kind, text: &str) -> Result<String, Refusal> {
    Ok(match kind {
        Kind::Panel => format!("{:?}", Panel::parse(ORIGIN, text)?),
        // An adapter keeps its header pins as typed, for its messages.
        Kind::Board => format!("{:?}", Board::parse(ORIGIN, text)?).to_uppercase(),
        Kind::Adapter => format!("{:?}", Adapter::parse(ORIGIN, text)?).to_uppercase(),
        Kind::Config => format!("{:?}", configured(text)?.sequence),
    })
}

pub fn run(kind: Kind, text: &str) -> Result<(), Refusal> {
    match kind {
        Kind::Panel => use_panel(&Panel::parse(ORIGIN, text)?),
        Kind::Board => use_board(&Board::parse(ORIGIN, text)?),
        Kind::Adapter => use_board(&ULX3S.clone().with_adapter(Adapter::parse(ORIGIN, text)?)),
        Kind::Config => design(&configured(text)?),
    }
}

pub fn with_init_script(text: &str) -> Result<Plan, Refusal> {
    let settings = vec![("init-script".to_owned(), "init.txt".to_owned())];
    Request { settings, init_script: Some(text.to_owned()), ..Request::new(DSI.clone()) }.plan()
}

fn configured(text: &str) -> Result<Plan, Refusal> {
    let Config { panel, mode, format, source, settings, board, lines, .. } = Config::parse(ORIGIN, text)?;
    let plan = || {
        let panel = panel.as_deref().map_or(Ok(PARALLEL.clone()), Panel::named)?;
        board.as_deref().map(Board::named).transpose()?;
        Request { mode, format, source, settings, ..Request::new(panel) }.plan()
    };
    plan().map_err(|refusal| lines.blame(refusal))
}

fn use_panel(panel: &Panel) -> Result<(), Refusal> {
    let plain = Request::new(panel.clone());
    let listed = panel.settings();
    crate::text::table("", listed.iter().map(|setting| [setting.values.clone(), setting.default.clone()]));
    let with = |key: &str, value: &str| vec![(key.to_owned(), value.to_owned())];
    let mut requests = Vec::new();
    for (key, value) in SETTINGS.into_iter().filter(|(key, _)| listed.iter().any(|setting| setting.key == *key)) {
        requests.push(Request { settings: with(key, value), ..plain.clone() });
    }
    for format in panel.formats() {
        requests.push(Request { format: Some(format.name().to_owned()), ..plain.clone() });
    }
    for (mode, stretch) in [("640x480@60", "auto"), ("640x480@60", "on"), ("720x400@47", "auto")] {
        requests.push(Request { mode: Some(mode.to_owned()), settings: with("stretch", stretch), ..plain.clone() });
    }
    for plan in requests.iter().filter_map(|request| request.plan().ok()) {
        Model::for_plan(&plan);
    }
    if is_new(format!("{:?}", (panel.native_mode(), panel.formats(), panel.bus_timing(), plain.plan().is_ok()))) {
        panel.modes();
    }
    if let Ok(Plan { dpi: Some(input), .. }) = (Request { source: Some("dpi".to_owned()), ..plain.clone() }).plan() {
        input.edid();
    }
    let plan = plain.plan()?;
    if let Ok(live) = Live::new(&plan, [(0, 0)].into(), plan.source.pattern(), true) {
        live.change(&with("flip", "v")).ok();
    }
    build(&plain, &ULX3S).ok();
    design(&plan)
}

fn use_board(board: &Board) -> Result<(), Refusal> {
    let parallel = |format: &str, source: &str| {
        let [format, source] = [format, source].map(|text| Some(text.to_owned()));
        Request { format, source, ..Request::new(PARALLEL.clone()) }
    };
    let requests = [
        parallel("bt656", "stream"),
        parallel("rgb888", "framebuffer"),
        parallel("ycbcr422-8", "dpi"),
        Request::new(DSI.clone()),
    ];
    requests.map(|request| build(&request, board)).into_iter().reduce(Result::or).unwrap()
}

fn build(request: &Request, board: &Board) -> Result<(), Refusal> {
    let (target, plan) = fit(request, board)?;
    wiring::check(&plan, &target)?;
    let mut report = Report::new(&plan);
    report.set_target(&target);
    page::html(&plan, &report, None, Some(&wiring::markdown(&plan, &target)));
    if is_new(format!("{:?}", (target.pins(), target.leds(), target.ctrl_hz(), target.video_hz(), board.button_ball())))
    {
        make_top(&target);
    }
    design(&plan)
}

/// A build makes the board's top and its constraints, and then cannot write them, so it ends before any tool.
fn make_top(target: &Target) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("eyebox_core.v"), "").unwrap();
    fs::create_dir(folder.path().join("top.v")).unwrap();
    let toolchain = Toolchain::new(ToolchainOptions { allow_install: false, ..ToolchainOptions::default() });
    let ending = target.build(&toolchain, folder.path(), &|_| {});
    assert!(matches!(&ending, Err(BuildError::File { path, .. }) if path.ends_with("top.v")), "{:?}", ending.err());
}

fn design(plan: &Plan) -> Result<(), Refusal> {
    if !is_new(format!("{:?}", (&plan.sequence, &plan.mode, plan.clocks, plan.dsi, &plan.source))) {
        return Ok(());
    }
    let design = Design::new(plan)?;
    design.listing();
    Bench::new(design.stepper(), plan, Model::for_plan(plan));
    // The rest of a plan only fills the core's memories.
    if is_new(format!("{:?}", (&plan.sequence.power, plan.sequence.bus, &plan.mode, plan.clocks, plan.dsi))) {
        assert!(design.verilog().contains("module eyebox_core("));
    }
    Ok(())
}

/// The slow stages run once for the same input.
fn is_new(input: String) -> bool {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    SEEN.lock().unwrap().insert(input)
}
