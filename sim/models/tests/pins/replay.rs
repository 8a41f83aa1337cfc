//! Replayed video has the effect that it had at the pins.

use eyebox_models::{DsiOptions, EventKind, Options, PanelModel, Rule, SteadyVideo};

use crate::bench::{Bench, MS};
use crate::dsi::host::{GDOJ_UP, Host, TABLE_7, TINY_RESOLUTION, tiny};
use crate::parts::GZ061;
use crate::video::{PAL, SMALL, Video};

#[track_caller]
fn assert_alike(name: &str, pins: &dyn PanelModel, replayed: &dyn PanelModel, expected: &[Rule]) {
    let kinds = |panel: &dyn PanelModel| panel.events().iter().map(|event| event.kind).collect::<Vec<EventKind>>();
    for panel in [pins, replayed] {
        let mut rules: Vec<_> = panel.violations().iter().map(|violation| violation.rule).collect();
        rules.sort();
        assert_eq!(rules, expected, "{name}: {:#?}", panel.violations());
    }
    assert_eq!(kinds(pins), kinds(replayed), "{name}");
    assert_eq!(pins.warnings().len(), replayed.warnings().len(), "{name}");
    assert_eq!((pins.timing(), pins.registers()), (replayed.timing(), replayed.registers()), "{name}");
    assert!(pins.lit_frames().abs_diff(replayed.lit_frames()) <= 1, "{name}");
    assert!(pins.glass() == replayed.glass() && pins.received() == replayed.received(), "{name}");
}

/// A name, what the driver does, and the rules that this breaks.
type Scenario<B> = (&'static str, fn(&mut B, &dyn Fn(&mut B)), &'static [Rule]);

/// The second argument powers up and sets the mode.
const PARALLEL: &[Scenario<Bench>] = &[
    ("lit", |bench, up| _ = (up(bench), bench.light()), &[]),
    ("shut down", |bench, up| _ = (up(bench), bench.light(), bench.power_down()), &[]),
    ("early access", |bench, _| _ = (bench.power_up(5 * MS), bench.try_write(1, 3)), &[Rule::AccessInReload]),
    ("short reset", |bench, _| bench.power_up(4 * MS), &[Rule::ResetTime]),
    ("no supply", |bench, _| _ = (bench.start_clock(), bench.wait(MS)), &[Rule::UnpoweredPin]),
    (
        "early light",
        |bench, up| _ = (up(bench), bench.write_all(&[GZ061.light_on]), bench.frames(3)),
        &[Rule::LightBeforeVideo],
    ),
    ("wrong total", |bench, up| _ = (up(bench), bench.write_all(&[(0xB4, 0)]), bench.light()), &[Rule::TotalSize]),
    (
        "clock stops",
        |bench, up| _ = (up(bench), bench.light(), bench.stop_clock(), bench.wait(MS)),
        &[Rule::PclkStopped],
    ),
];

fn parallel(video: fn() -> Video, writes: &[(u8, u8)], scenarios: &[Scenario<Bench>]) {
    let mut sheet = GZ061.datasheet();
    (sheet.reload_frames, sheet.native_total) = (1, (600, 310));
    let cold = || Bench::new(GZ061, sheet.clone(), Options::default(), video());
    let up = |bench: &mut Bench| _ = (bench.power_up(5 * MS), bench.frames(1), bench.write_all(writes));
    let mut first = cold();
    assert!(first.panel.steady_video().is_none());
    up(&mut first);
    first.light();
    let steady = first.panel.steady_video().unwrap();
    assert_eq!(steady.frame_ps(), first.video.period_ps * first.video.words.len() as u64);
    for (name, scenario, expected) in scenarios {
        let [pins, replayed] = [None, Some(steady.clone())].map(|replay| {
            let mut bench = cold();
            bench.replay = replay;
            scenario(&mut bench, &up);
            bench
        });
        assert_alike(name, &pins.panel, &replayed.panel, expected);
    }
}

#[test]
fn progressive_video_replays() {
    parallel(|| SMALL.rgb(), &GZ061.mode_writes(SMALL), PARALLEL);
}

#[test]
fn bt656_replays() {
    let forgets: Scenario<Bench> = (
        "wrong format",
        |bench, up| _ = (up(bench), bench.light(), bench.write_all(&[(0x01, 0x03)]), bench.frames(2)),
        &[Rule::VideoStopped],
    );
    parallel(|| PAL.video(), GZ061.pal, &[PARALLEL[0], forgets]);
}

fn gz_up(host: &mut Host) {
    host.write_all(TABLE_7);
    host.wait(5 * MS);
}

fn gdoj_up(host: &mut Host) {
    [TINY_RESOLUTION, &[0x38], &[0x11], &[0x29]].iter().for_each(|bytes| host.command(bytes));
}

/// The second argument sends five frames.
const GZ065: &[Scenario<Host>] = &[
    ("lit", |host, video| _ = (gz_up(host), video(host)), &[]),
    ("stopped", |host, video| _ = (gz_up(host), video(host), host.wait(MS)), &[]),
    ("early video", |host, video| _ = (host.write_all(TABLE_7), video(host)), &[Rule::EarlyVideo]),
    ("no set-up", |host, video| video(host), &[Rule::SetupSequence]),
    ("format", |host, video| _ = (host.write_all(&[(1, 1)]), gz_up(host), video(host)), &[Rule::PixelFormat]),
];

const GDOJ049: &[Scenario<Host>] = &[
    ("lit", |host, video| _ = (gdoj_up(host), video(host)), &[]),
    ("asleep", |host, video| video(host), &[]),
    ("scaled", |host, video| _ = (host.command(&[0x69, 2]), gdoj_up(host), video(host)), &[Rule::ValidSize]),
    (
        "reset while lit",
        |host, video| _ = (gdoj_up(host), video(host), host.set(|pins| pins.reset_n = false)),
        &[Rule::LitAtShutdown],
    ),
];

fn five_frames(host: &mut Host) {
    host.link.frames(5, &host.raster.lines());
    host.link.settle();
}

fn recorded(mut host: Host) -> SteadyVideo {
    five_frames(&mut host);
    host.panel().steady_video().unwrap()
}

fn replay(host: &mut Host, video: Option<&SteadyVideo>) {
    let now_ps = host.link.settle();
    host.link.sink.replay_video(now_ps, video);
}

fn dsi(ready: impl Fn() -> Host, steady: &SteadyVideo, scenarios: &[Scenario<Host>]) {
    for (name, scenario, expected) in scenarios {
        let (mut pins, mut replayed) = (ready(), ready());
        scenario(&mut pins, &five_frames);
        scenario(&mut replayed, &|host| {
            replay(host, Some(steady));
            host.wait(5 * steady.frame_ps());
            replay(host, None);
        });
        assert_alike(name, pins.panel(), replayed.panel(), expected);
        let width = |host: &Host| host.panel().link().map(|link| (link.lanes, link.mode, link.frame_ps));
        assert_eq!(width(&pins), width(&replayed), "{name}");
    }
}

#[test]
fn dsi_video_replays() {
    let steady = recorded(Host::gdoj());
    dsi(Host::gz, &steady, GZ065);
    dsi(Host::gdoj, &steady, GDOJ049);
}

#[test]
fn a_fault_in_every_dsi_frame_replays() {
    let hasty = || {
        let mut host = Host::gdoj();
        host.link.times.trail -= 5e3;
        host
    };
    dsi(hasty, &recorded(hasty()), &[("short trail", GDOJ049[0].1, &[Rule::HsTrail])]);
}

#[test]
fn commands_and_a_reset_come_during_a_dsi_replay() {
    let (steady, mut host) = (recorded(Host::gdoj()), Host::gdoj());
    replay(&mut host, Some(&steady));
    for _ in 0..2 {
        host.link.states(0x1F, &[0b00, 0b11]);
        gdoj_up(&mut host);
        host.wait(6 * steady.frame_ps());
        host.assert_shows(crate::video::card);
        host.command(&[0x10]);
        assert!(!host.panel().is_lit());
        host.wait(MS);
        host.set(|pins| pins.reset_n = false);
        host.wait(MS);
        host.set(|pins| pins.reset_n = true);
        host.wait(GDOJ_UP[3]);
    }
}

#[test]
fn a_dsi_replay_needs_the_supply_and_init() {
    let steady = recorded(Host::gdoj());
    let (cold, mut hasty) = (Host::new(tiny("gdoj049fhp"), DsiOptions::default()), Host::gdoj());
    hasty.link.states(0x1F, &[0b00, 0b11]);
    for (mut host, rule) in [(cold, Rule::UnpoweredPin), (hasty, Rule::Init)] {
        replay(&mut host, Some(&steady));
        assert_eq!(host.panel().violations().iter().map(|violation| violation.rule).collect::<Vec<_>>(), [rule]);
    }
}

#[test]
fn a_replay_takes_over_from_the_pins_and_runs_to_the_end_of_time() {
    let (mut bench, mut host) = (Bench::in_mode(GZ061, SMALL, &[]), Host::gdoj().woken(&[]));
    let host_ps = host.link.settle();
    let panels: [(&mut dyn PanelModel, u64); 2] = [(&mut bench.panel, bench.now_ps), (&mut host.link.sink, host_ps)];
    for (panel, now_ps) in panels {
        let (steady, before) = (panel.steady_video().unwrap(), panel.lit_frames());
        panel.replay_video(now_ps, Some(&steady));
        panel.advance(now_ps + 1000 * steady.frame_ps());
        assert_eq!(panel.lit_frames() - before, 1000);
        panel.advance(u64::MAX);
        assert!((panel.lit_frames() - before).abs_diff((u64::MAX - now_ps) / steady.frame_ps()) <= 1);
        assert_eq!((panel.violations(), panel.is_lit()), (&[][..], true));
    }
}
