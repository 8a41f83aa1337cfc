//! Files that are damaged, cut short or endless.

use std::io::{self, Read};

use eyebox_models::DsiDatasheet;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::*;

pub(super) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() }
}

#[test]
fn damage_is_refused_with_its_line() {
    let (vcd, csv) = (dump(WIRES, &bus(&[&WRITE])), saleae(&bus(&[&WRITE])));
    let files = [
        (vcd[..30].to_owned(), "line 2: the file ends before"),
        (vcd.replace("1ns", "1 parsec"), "line 1: `1 parsec` is not a timescale"),
        (vcd.replace("scl $end", "scl"), "line 3: a $var lacks"),
        (vcd.replace("#10000\n1!", "#10000\n1?"), "line 9: no signal has the identifier `?`"),
        (vcd.replace("#10600", "#106"), "line 11: the time runs backwards"),
        (vcd.replace("#10600", "#99999999999999999999"), "line 11: `#99999999999999999999` is not a time"),
        (vcd.replace("#10600", "#9999999999999999").replace('\n', "\r\n"), "line 11: the time is beyond 30 days"),
        (vcd[..vcd.find("1!").unwrap() + 1].to_owned(), "line 6: a value has no identifier"),
        (csv[..csv.find("1,0").unwrap() + 1].to_owned(), "line 3: there are 2 cells, not 3"),
        (csv.replace("0.000010600,0", "0.000010600,3.3"), "line 4: `3.3` in column 2 is not 0 or 1"),
        (csv.replace("0.000010600", "0.0000\x1B0600"), "line 4: `0.0000\u{FFFD}0600` is not a time"),
        (csv[..17].to_owned(), "line 1: no sample follows"),
    ];
    for (file, cause) in files {
        assert_refused(file, "", &[cause]);
    }
}

/// `piece`, for ever.
struct Endless(&'static [u8], usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&self.0[self.1..]).read(buffer)?;
        self.1 = (self.1 + count) % self.0.len();
        Ok(count)
    }
}

#[test]
fn an_endless_file_meets_a_limit() {
    let files: [(&str, &[u8], &str); 7] = [
        ("", b"\0\0\0\0\0\0\0\0", "not a text file"),
        ("", b"1,0,1,0,1,0,", "a line is longer than 1 MiB"),
        ("$comment ", b"abcdefgh", "a word is longer than 1 MiB"),
        ("$comment ", b"a-comment-that-goes-on-and-on-and-on-and-on-and-on-and-on ", "longer than 64 MiB"),
        ("", b"$var wire 1 ! scl $end\n", "200,000 declarations"),
        ("", b"$scope module a $end\n", "64 deep"),
        ("", b"; remark\n", "neither a VCD file nor"),
    ];
    for (start, piece, limit) in files {
        let refusal = Capture::survey("file", &mut start.as_bytes().chain(Endless(piece, 0)), setup("")).unwrap_err();
        assert!(refusal.cause().contains(limit), "{refusal}");
    }
}

fn sound_files() -> Vec<String> {
    let edges = bus(&[&WRITE]);
    let others = "$var wire 1 ! pclk $end $var wire 1 \" de $end $var wire 1 # hsync $end $var wire 24 $ data [23:0] \
                  $end $var wire 3 % rail_enable $end $var wire 1 & reset_n $end $var wire 5 $ lp_p $end \
                  $var wire 5 % lp_n $end";
    let vcd = dump(&format!("$version eyebox $end $scope module a $end {WIRES} {others}"), &edges);
    let rows = samples(&edges, 2_000_000).into_iter().zip(1..).map(|((scl, sda), at)| format!("{at}00,{scl},{sda}\n"));
    vec![
        vcd.replace("#0\n", "#0 0# b101 $ b111 % 1&\n"),
        saleae(&edges),
        table("Time [s],scl,sda", &edges, |ns, scl, sda| format!("2026-09-22T08:20:18.{ns:09}Z,{scl},{sda}")),
        format!("; Channels (2/2): scl, sda\n; Samplerate: 10 MHz\nTime,logic,logic\n{}", rows.collect::<String>()),
    ]
}

const SPLINTERS: [&str; 22] = [
    "",
    "\n",
    " ",
    ",",
    ";",
    "\"",
    "-",
    ".",
    "e99",
    "e-99",
    "99999999",
    "18446744073709551615",
    "#",
    "$end",
    "x",
    "b",
    "[",
    "[2147483647:-2147483648]",
    "\0",
    "é",
    " b0 % ",
    " 0& ",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_damage_gives_a_panic_or_a_refusal_without_the_files_name(
        file in select(sound_files()),
        edits in prop::collection::vec((any::<Index>(), any::<bool>(), 0_usize..12, select(&SPLINTERS[..])), 1..5),
        is_dsi: bool,
    ) {
        let mut bytes = file.into_bytes();
        for (place, in_header, cut, splinter) in edits {
            let start = place.index(if in_header { 300 } else { bytes.len() });
            bytes.splice(start..bytes.len().min(start + cut), splinter.bytes());
        }
        let setup = if is_dsi { Setup::dsi(DsiDatasheet::named("GDOJ049FHP").unwrap()) } else { setup("") };
        if let Err(refusal) = check(bytes, setup) {
            prop_assert!(refusal.cause().contains("file"), "{}", refusal);
        }
    }
}
