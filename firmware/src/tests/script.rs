//! A DSI panel's script, on each transport.

use std::time::Duration;

use eyebox_panels::{Command as Send, Control, RegisterCheck, Script, StatusCheck, Step, Transport, WriteRule};

use super::dsi_panel::Event::{self, Read, Sent};
use super::*;
use crate::protocol::State;
use crate::{Fault, generate};

pub const TRANSPORTS: [Transport; 3] = [Transport::I2c, Transport::I2cWideData, Transport::Dcs];
/// The steps of the ladder, after two supplies and the pads.
const RESET: usize = 4;
const VIDEO: usize = 6;

pub fn send(address: u16, values: &[u8]) -> Step {
    let purpose = format!("purpose of {address:04X}");
    Step::Send(Send { address, values: values.to_vec(), data_type: None, read_back: address == 0x5100, purpose })
}

fn wait(ms: u64) -> Step {
    Step::Wait(Duration::from_millis(ms))
}

/// A parallel panel's supplies and frames of 16.7 ms, under a script of the test's own.
pub fn scripted(transport: Transport, change: impl FnOnce(&mut Script)) -> Plan {
    let can_read = transport != Transport::Dcs;
    let mut script = Script {
        transport,
        ready: Duration::from_millis(20),
        identity: Vec::from_iter(can_read.then(|| RegisterCheck { address: 0x0A00, value: 8, name: "mode".into() })),
        setup: vec![send(0xF000, &[0xAA, 0x13])],
        show: vec![
            send(0x5100, &[0x7E]),
            send(0x1100, &[]),
            wait(600),
            Step::StartVideo,
            Step::Frames(2),
            send(0x2900, &[]),
        ],
        hide: vec![send(0x2800, &[]), Step::Frames(2), send(0x1000, &[]), wait(30)],
        status: can_read.then_some(StatusCheck { address: 0x5100, mask: 0x40, value: 0x40, unless: None }),
        guard: vec![WriteRule { address: 0x5101, allowed: vec![0, 1], reason: String::new() }],
    };
    change(&mut script);
    let mut plan = plan(GZ, &[]);
    plan.sequence.control = Control::Script(Box::new(script));
    plan
}

pub fn lit(plan: &Plan) -> Machine {
    let mut machine = Machine::new(plan);
    assert!(machine.run_until(10_000, Machine::is_lit));
    machine
}

/// Empties the log.
pub fn events(machine: &mut Machine) -> Vec<Event> {
    machine.dsi().log.drain(..).map(|(_, event)| event).collect()
}

/// How a command without parameters appears.
pub fn bare(transport: Transport, code: u8) -> Event {
    Sent(match transport {
        Transport::I2c => vec![code, 0, 0],
        Transport::I2cWideData => vec![code, 0, 0, 0],
        Transport::Dcs => vec![0x05, code, 0],
    })
}

fn time_of(machine: &mut Machine, event: &Event) -> u64 {
    machine.dsi().log.iter().rfind(|(_, own)| own == event).unwrap_or_else(|| panic!("no {event:02X?}")).0
}

fn steps(steps: impl IntoIterator<Item = usize>) -> Vec<Event> {
    steps.into_iter().map(Event::Step).collect()
}

#[test]
fn each_transport_sends_the_script_in_order_and_keeps_its_waits() {
    let settings = [
        vec![
            Read(0x0A00),
            Sent(vec![0xF0, 0, 0xAA]),
            Sent(vec![0xF0, 1, 0x13]),
            Sent(vec![0x51, 0, 0x7E]),
            Read(0x5100),
        ],
        vec![
            Read(0x0A00),
            Sent(vec![0xF0, 0, 0, 0xAA]),
            Sent(vec![0xF0, 1, 0, 0x13]),
            Sent(vec![0x51, 0, 0, 0x7E]),
            Read(0x5100),
        ],
        vec![Sent(vec![0x39, 0xF0, 0xAA, 0x13]), Sent(vec![0x15, 0x51, 0x7E])],
    ];
    for ((transport, settings), host_link) in
        TRANSPORTS.into_iter().zip(settings).flat_map(|case| [(case.clone(), true), (case, false)])
    {
        let mut plan = scripted(transport, |_| {});
        plan.host_link = host_link;
        let mut machine = lit(&plan);
        let [wake, on, off, sleep] = [0x11, 0x29, 0x28, 0x10].map(|code| bare(transport, code));
        let times = [&Event::Step(RESET - 1), &Event::Step(RESET), &settings[0], &wake, &Event::Step(VIDEO), &on];
        let [pads, reset, first, woken, video, shown] = times.map(|event| time_of(&mut machine, event));
        assert!(reset - pads >= 5 && first - reset >= 20, "{pads} {reset} {first}");
        assert!(
            (600..605).contains(&(video - woken)) && (32..52).contains(&(shown - video)),
            "{woken} {video} {shown}"
        );
        assert_eq!(
            events(&mut machine),
            [steps(1..=RESET), settings, vec![wake], steps(RESET + 1..=VIDEO), vec![on]].concat()
        );

        machine.enable = false;
        machine.run_for(1000);
        let [dark, asleep, stopped] = [&off, &sleep, &Event::Step(VIDEO - 1)].map(|event| time_of(&mut machine, event));
        assert!(asleep - dark >= 50 && stopped - asleep >= 30, "{dark} {asleep} {stopped}");
        assert_eq!(events(&mut machine), [vec![off, sleep], steps((0..VIDEO).rev())].concat());
    }
}

#[test]
fn enable_or_the_clock_may_drop_at_any_moment_and_only_a_panel_that_was_written_to_is_put_to_sleep() {
    for transport in [Transport::I2cWideData, Transport::Dcs] {
        let plan = scripted(transport, |script| script.show[2] = wait(300));
        let (hide, mut outcomes) = ([0x28, 0x10].map(|code| bare(transport, code)), [0, 0]);
        for (moment, loses_clock) in (5..450).step_by(7).flat_map(|moment| [(moment, false), (moment, true)]) {
            let mut machine = Machine::new(&plan);
            machine.run_for(moment);
            let was_written = events(&mut machine).iter().any(|event| matches!(event, Sent(_)));
            (machine.enable, machine.video_good) = (loses_clock, !loses_clock);
            machine.run_for(200);
            let after = events(&mut machine);
            let sent = Vec::from_iter(after.iter().filter(|event| matches!(event, Sent(_))).cloned());
            assert!(sent.ends_with(&hide) || (sent.is_empty() && !was_written), "at {moment} ms: {after:02X?}");
            assert_eq!((after.last(), machine.is_lit()), (Some(&Event::Step(0)), false), "at {moment} ms");
            outcomes[usize::from(sent.is_empty())] += 1;
            (machine.enable, machine.video_good) = (true, true);
            assert!(machine.run_until(600, Machine::is_lit) && machine.power_ups == 2);
        }
        assert!(outcomes.iter().all(|&runs| runs > 4), "put to sleep, left alone: {outcomes:?}");
    }
}

#[test]
fn hide_goes_on_after_a_refusal_and_keeps_its_waits_on_a_stuck_bus() {
    for transport in TRANSPORTS {
        let mut machine = lit(&scripted(transport, |script| script.hide.insert(0, send(0x5100, &[0, 2]))));
        machine.enable = false;
        machine.run_for(500);
        let hidden = [vec![bare(transport, 0x28), bare(transport, 0x10)], steps((0..VIDEO).rev())].concat();
        assert!(events(&mut machine).ends_with(&hidden));
    }
    let mut machine = lit(&scripted(Transport::I2c, |script| script.hide.push(wait(400))));
    let start = machine.now_ms();
    (machine.dsi().is_stuck, machine.enable) = (true, false);
    machine.run_for(1000);
    assert!(time_of(&mut machine, &Event::Step(VIDEO - 1)) - start > 480);
    assert_eq!(events(&mut machine).last(), Some(&Event::Step(0)));
}

#[test]
fn each_failure_has_its_fault_and_a_wrong_panel_is_never_written_to() {
    let plan = scripted(Transport::I2cWideData, |_| {});
    let failure = |mut machine: Machine| {
        machine.run_for(2000);
        let status = status(&mut machine);
        assert_eq!(status.state, State::Failed);
        (status.fault.unwrap(), machine.power_ups, events(&mut machine).iter().any(|event| matches!(event, Sent(_))))
    };
    let [mut absent, mut wrong] = [(); 2].map(|()| Machine::new(&plan));
    absent.panel_present = false;
    wrong.dsi().reset_values.clear();
    assert_eq!(failure(absent), (Fault::NoPanel, 3, false));
    assert_eq!(failure(wrong), (Fault::WrongPanel, 1, false));
    for transport in TRANSPORTS {
        let forbidden = scripted(transport, |script| script.setup.push(send(0x5100, &[0, 2])));
        assert_eq!(failure(Machine::new(&forbidden)), (Fault::Refused, 3, true));
    }
}

#[test]
fn supervision_compares_only_the_bits_of_the_mask() {
    let mut machine = lit(&scripted(Transport::I2c, |_| {}));
    machine.dsi().registers.insert(0x5100, 0x40);
    assert!(!machine.run_until(1000, |machine| !machine.is_lit()));
    machine.dsi().registers.insert(0x5100, 0xBF);
    assert!(machine.run_until(260, |machine| !machine.is_lit()) && machine.run_until(1000, Machine::is_lit));
    assert_eq!(status(&mut machine).last_fault, Some(Fault::PanelReset));
}

#[test]
fn a_long_vendor_script_is_sent_whole_and_listed() {
    let values = |count: u8| Vec::from_iter(0..count);
    let commands = Vec::from_iter([254].into_iter().chain((2..30).cycle().take(200)).map(values));
    let setup = |script: &mut Script| script.setup = commands.iter().map(|values| send(0xC400, values)).collect();
    let plan = scripted(Transport::Dcs, setup);
    let expected = Vec::from_iter(commands.iter().map(|values| Sent([&[0x39, 0xC4], &values[..]].concat())));
    assert_eq!(events(&mut lit(&plan))[RESET..][..commands.len()], expected);
    let listing = generate(&plan).unwrap().listing();
    assert!(listing.contains("04 C4 39 02 00 01 ") && listing.contains("; send C4h 00 01: purpose of C400"));

    let too_long = generate(&scripted(Transport::Dcs, |script| script.setup = vec![send(0xC400, &values(200)); 40]));
    assert!(too_long.unwrap_err().help().contains("init script"));
    assert!(generate(&scripted(Transport::Dcs, |script| script.setup = vec![send(0xC400, &values(255))])).is_err());
}

#[test]
fn an_address_runs_on_into_the_next_page_and_a_wait_may_last_over_a_minute() {
    let setup = |script: &mut Script| script.setup = vec![send(0x01FF, &[1]), wait(66_000), send(0x02FF, &[2, 3])];
    let mut machine = Machine::new(&scripted(Transport::I2c, setup));
    assert!(machine.run_until(70_000, Machine::is_lit));
    let [before, after] = [vec![1, 0xFF, 1], vec![3, 0, 3]].map(|bytes| time_of(&mut machine, &Sent(bytes)));
    assert!((66_000..66_010).contains(&(after - before)), "{before} {after}");
}
