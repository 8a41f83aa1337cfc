//! A bus to capture, and the ways of writing it down.

mod damage;
mod formats;
mod signals;
mod times;

use eyebox_input::Refusal;
use eyebox_models::{Datasheet, Transfer};

use crate::{Capture, Facts, Findings, Setup};

/// The address of DSB-2270-S000, then its brightness register and a value for it.
const WRITE: [u8; 3] = [0x54 << 1, 0xC3, 0x55];

/// The time in nanoseconds, SCL and SDA at each change.
type Edges = Vec<(u64, u8, u8)>;

/// Acknowledged writes at exactly 400 kHz, with UM10204's shortest low time, START hold and STOP set-up.
fn bus(transfers: &[&[u8]]) -> Edges {
    let (mut edges, mut now) = (vec![(0, 1, 1)], 10_000);
    for bytes in transfers {
        edges.extend([(now, 1, 0), (now + 600, 0, 0)]);
        now += 600;
        for bit in bytes.iter().flat_map(|&byte| (0..9).rev().map(move |bit| (u16::from(byte) << 1 >> bit & 1) as u8)) {
            edges.extend([(now + 300, 0, bit), (now + 1300, 1, bit), (now + 2500, 0, bit)]);
            now += 2500;
        }
        edges.extend([(now + 1300, 1, 0), (now + 1900, 1, 1)]);
        now += 10_037;
    }
    edges.dedup_by_key(|&mut (_, scl, sda)| (scl, sda));
    edges.push((now, 1, 1));
    edges
}

/// The levels at each sample of an analyser.
fn samples(edges: &Edges, hz: u64) -> Vec<(u8, u8)> {
    let at = |index: u64| edges[edges.partition_point(|edge| edge.0 * hz <= index * 1_000_000_000) - 1];
    (0..=edges[edges.len() - 1].0 * hz / 1_000_000_000).map(at).map(|(_, scl, sda)| (scl, sda)).collect()
}

fn table(header: &str, edges: &Edges, row: impl Fn(u64, u8, u8) -> String) -> String {
    edges.iter().fold(format!("{header}\n"), |text, &(ns, scl, sda)| text + &row(ns, scl, sda) + "\n")
}

fn saleae(edges: &Edges) -> String {
    table("Time [s],SCL,SDA", edges, |ns, scl, sda| format!("0.{ns:09},{scl},{sda}"))
}

/// A dump in which `!` is SCL and `"` is SDA.
fn dump(declarations: &str, edges: &Edges) -> String {
    let header = format!("$timescale 1ns $end\n{declarations}\n$enddefinitions $end");
    table(&header, edges, |ns, scl, sda| format!("#{ns}\n{scl}!\n{sda}\""))
}

const WIRES: &str = "$var wire 1 ! scl $end\n$var wire 1 \" sda $end";

fn setup(map: &str) -> Setup {
    let mut setup = Setup::parallel(Datasheet::named("DSB-2270-S000").unwrap(), 40_000_000);
    let pairs = map.split(',').filter_map(|pair| pair.split_once('='));
    setup.map = pairs.map(|(pin, signal)| (pin.to_owned(), signal.to_owned())).collect();
    setup
}

#[derive(Debug)]
struct Checked {
    facts: Facts,
    findings: Findings,
    transfers: Vec<Transfer>,
}

fn check(file: impl AsRef<[u8]>, setup: Setup) -> Result<Checked, Refusal> {
    let capture = Capture::survey("file", &mut file.as_ref(), setup)?;
    let mut transfers = Vec::new();
    let findings = capture.judge(&mut file.as_ref(), &mut |heard| transfers.push(heard.transfer.clone()))?;
    Ok(Checked { facts: capture.facts().clone(), findings, transfers })
}

/// Asserts that `file` passes, and holds [`WRITE`] alone.
#[track_caller]
fn assert_write(file: impl AsRef<[u8]>, setup: Setup) -> Checked {
    let start: String = String::from_utf8_lossy(file.as_ref()).chars().take(300).collect();
    let checked = check(&file, setup).unwrap_or_else(|refusal| panic!("{refusal}\n{start}"));
    assert!(checked.findings.passed(), "{:?} {:?}\n{start}", checked.findings.violations, checked.findings.problems);
    let writes: Vec<_> = checked.transfers.iter().flat_map(Transfer::writes).collect();
    assert_eq!(Vec::from_iter(writes.iter().map(|write| (write.register, write.value))), [(0xC3, 0x55)], "{start}");
    checked
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, map: &str, parts: &[&str]) {
    let refusal = check(file, setup(map)).unwrap_err().to_string();
    assert!(parts.iter().all(|part| refusal.contains(part)), "{parts:?} are not all in: {refusal}");
}
