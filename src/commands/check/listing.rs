//! The transfers by register name, one to a line, as they come.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use eyebox_captures::Heard;
use eyebox_models::{Command, Direction, Segment, Transfer};
use eyebox_panels::Plan;
use eyebox_sim::{NamedAccess, NamedTransfer};

use super::summary::milliseconds;
use crate::console::Console;
use crate::output::OutputFolder;

/// The file that has every line.
pub const LISTING: &str = "transfers.txt";
/// What `report.json` keeps.
const MAX_KEPT: usize = 4096;
const MAX_KEPT_BYTES: usize = 16_384;
const BATCH_BYTES: usize = 8192;

/// The first transfers, and counts of all.
#[derive(Default)]
pub struct Transfers {
    pub kept: Vec<NamedTransfer>,
    pub count: u64,
    pub for_others: u64,
    pub refused: u64,
    bytes: usize,
}

pub struct Listing<'a> {
    console: &'a Console,
    path: PathBuf,
    file: File,
    origin_ps: i64,
    /// Of a register's address.
    hex_digits: usize,
    /// A write of a register's address alone, which the next transfer may read from.
    pointer: Option<Segment>,
    batch: String,
    transfers: Transfers,
    /// The first error, after which nothing more is written.
    status: Result<()>,
}

impl<'a> Listing<'a> {
    pub fn new(console: &'a Console, folder: &OutputFolder, plan: &Plan, origin_ps: i64) -> Result<Self> {
        let path = folder.staging().join(LISTING);
        let file = File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let (hex_digits, transfers) = (if plan.dsi.is_some() { 4 } else { 2 }, Transfers::default());
        Ok(Self {
            console,
            path,
            file,
            origin_ps,
            hex_digits,
            pointer: None,
            batch: String::new(),
            transfers,
            status: Ok(()),
        })
    }

    pub fn add(&mut self, heard: &Heard) {
        let wire = heard.transfer;
        let is_panels = |segment: &&Segment| heard.addresses.contains(&segment.address);
        let own: Vec<_> = wire.segments.iter().filter(is_panels).cloned().collect();
        let is_pointer =
            |last: &&Segment| last.direction == Direction::Write && last.bytes.len() * 2 == self.hex_digits;
        let pointer = if own.is_empty() {
            None
        } else {
            std::mem::replace(&mut self.pointer, own.last().filter(is_pointer).cloned())
        };
        let is_foreign = own.is_empty() && !wire.segments.is_empty();
        let mut named =
            NamedTransfer::new(&Transfer { segments: pointer.into_iter().chain(own).collect(), ..*wire }, heard.panel);
        named.wire = wire.clone();

        let refusals: Vec<_> = wire.segments.iter().filter_map(refusal).collect();
        let address = wire.segments.first().map_or("    ".to_owned(), |first| format!("0x{:02X}", first.address));
        let mut parts =
            [self.accesses("write", "=", &named.writes), self.accesses("read", "is", &named.reads)].concat();
        if parts.is_empty() || !refusals.is_empty() || !wire.segments.iter().all(|segment| is_panels(&segment)) {
            parts.extend(wire.segments.iter().map(raw));
        }
        parts.extend(wire.segments.is_empty().then(|| "a START with no whole address".to_owned()));
        parts.extend(is_foreign.then(|| "not the panel's address".to_owned()));
        parts.extend((wire.dropped_bytes > 0).then(|| format!("and {} more bytes", wire.dropped_bytes)));
        parts.extend(refusals.iter().cloned().chain((!wire.stopped).then(|| "no STOP".to_owned())));
        self.line(wire.start_ps, &address, &parts.join("; "));

        let all = &mut self.transfers;
        all.bytes = all.bytes.saturating_add(wire.segments.iter().map(|segment| 1 + segment.bytes.len()).sum());
        (all.count, all.for_others) = (all.count + 1, all.for_others + u64::from(is_foreign));
        all.refused += u64::from(!refusals.is_empty());
        if all.kept.len() < MAX_KEPT && all.bytes <= MAX_KEPT_BYTES {
            all.kept.push(named);
        }
    }

    /// Adds the commands of a DSI lane, which are known only at the end.
    pub fn finish(mut self, commands: &[Command]) -> Result<Transfers> {
        for command in commands {
            self.line(
                command.time_ps,
                "DSI ",
                &format!("type {:02X}: {}", command.data_type, hex(command.bytes.iter().copied())),
            );
        }
        self.flush();
        self.status.map(|()| self.transfers)
    }

    fn accesses(&self, verb: &str, link: &str, accesses: &[NamedAccess]) -> Vec<String> {
        let describe = |NamedAccess { register, name, value, .. }: &NamedAccess| {
            let name = name.as_deref().unwrap_or("(not in the register map)");
            format!("{verb:5} {register:0digits$X}H {name} {link} 0x{value:02X}", digits = self.hex_digits)
        };
        accesses.iter().map(describe).collect()
    }

    fn line(&mut self, time_ps: u64, address: &str, text: &str) {
        let _ = writeln!(self.batch, "{:>16}  {address}  {text}", milliseconds(time_ps, self.origin_ps));
        if self.batch.len() >= BATCH_BYTES {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let batch = std::mem::take(&mut self.batch);
        if self.status.is_ok() {
            let written = self.file.write_all(batch.as_bytes());
            let written = written.with_context(|| format!("cannot write {}", self.path.display()));
            self.status = written.and_then(|()| self.console.preface(&batch));
        }
    }
}

/// A master ends every read with a NACK, so only those of an address or of a written byte are refusals.
fn refusal(segment: &Segment) -> Option<String> {
    if !segment.acked {
        return Some("NACK of the address".to_owned());
    }
    let byte = segment.bytes.iter().position(|byte| !byte.acked && segment.direction == Direction::Write)?;
    Some(format!("NACK of byte {}", byte + 1))
}

fn raw(segment: &Segment) -> String {
    let verb = if segment.direction == Direction::Write { "write" } else { "read" };
    match &segment.bytes[..] {
        [] => format!("{verb:5} nothing"),
        bytes => format!("{verb:5} bytes {}", hex(bytes.iter().map(|byte| byte.value))),
    }
}

fn hex(bytes: impl Iterator<Item = u8>) -> String {
    bytes.map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
