//! One write, as each tool and each editor saves it.

use super::*;

#[test]
fn every_encoding_and_line_end_gives_the_same_transfer() {
    let edges = bus(&[&WRITE]);
    let files = [dump(&format!("$comment @ $end\n{WIRES}"), &edges), format!("; @\n{}", saleae(&edges))];
    for file in files {
        // Long enough that characters and words straddle the chunks in which a file is read.
        let text = file.replace('@', &"亮度 𝄞 ".repeat(9000));
        let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let (before, after) = file.split_once('@').unwrap();
        let saved = [
            format!("\u{FEFF}{text}").into_bytes(),
            wide(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
            wide(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
            wide(&text, u16::to_le_bytes),
            text.replace('\n', "\r").into_bytes(),
            text.to_uppercase().replace('\n', " \t\n\n  ").into_bytes(),
            // Wide and no-break spaces, and DOS's end mark.
            (text.replace(' ', "\u{A0}\u{3000}").replace(',', "\u{A0},\u{200B}") + "\x1A").into_bytes(),
            text.trim_end().as_bytes().to_vec(),
            // GBK, one character of which ends in the byte of `\`, then Windows-1252.
            [before.as_bytes(), b"\xC1\xC1\xB6\xC8\x95\x5C \xB0C", after.as_bytes()].concat(),
        ];
        let plain = assert_write(&file, setup(""));
        for bytes in saved {
            let checked = assert_write(bytes, setup(""));
            assert_eq!((checked.transfers, checked.facts.sampling), (plain.transfers.clone(), plain.facts.sampling));
        }
    }
}

#[test]
fn a_wide_space_may_straddle_two_chunks() {
    let file = dump(WIRES, &bus(&[&WRITE]));
    // UTF-8, then GBK.
    for space in ["\u{3000}".as_bytes(), b"\xA1\xA1"] {
        for padding in 65_530..65_537 {
            assert_write([b"$date $end", &b" ".repeat(padding - 10)[..], space, file.as_bytes()].concat(), setup(""));
        }
    }
}

#[test]
fn saleaes_tables_and_a_spreadsheets_copies_agree() {
    type Row = fn(u64, u8, u8) -> String;
    let tables: [(&str, Row); 9] = [
        ("Time[s], SCL, SDA", |ns, scl, sda| format!("0.{ns:09}000000, {scl}, {sda}")),
        ("Time [s],SCL,SDA", |ns, scl, sda| format!("2026-09-22T08:20:18.{ns:09}+00:00,{scl},{sda}")),
        ("Time [s],SCL,SDA", |ns, scl, sda| format!("1790065218.{ns:09},{scl},{sda}")),
        ("sep=;\nTime [s];SCL;SDA;", |ns, scl, sda| format!("0,{ns:09};{scl};{sda};\n;;;")),
        ("My capture\n\nTime [s]\tSCL\tSDA", |ns, scl, sda| format!("{:E}\t{scl}.0\t{sda}.0", ns as f64 / 1e9)),
        ("\"Time [s]\",\"SCL\",\"SDA\"", |ns, scl, sda| format!("\"0,{ns:09}\",\"{scl}\",\"{sda}\"")),
        ("SDA,Time (us),VAN volts,SCL", |ns, scl, sda| format!("{sda},{},4.98,{scl}", ns as f64 / 1e3)),
        ("Time[s], Data[Hex]", |ns, scl, sda| format!("0.{ns:09}, 0x{:X}", 0xA0 | scl << 2 | sda << 3)),
        ("Time [s],SCL,SDA", |ns, scl, sda| {
            format!("0.{ns:09},{scl},{}", if ns == 0 { 'X' } else { (b'0' + sda).into() })
        }),
    ];
    for (header, row) in tables {
        let mut edges = bus(&[&WRITE]);
        edges.insert(1, (5000, 1, 1));
        let map = if header.contains("Hex") { "scl=channel 2,sda=Channel3" } else { "" };
        assert_eq!(assert_write(table(header, &edges, row), setup(map)).transfers[0].start_ps, 10_000_000, "{header}");
    }
}

#[test]
fn labels_in_a_legacy_code_page_keep_their_meaning() {
    let rows = table("", &bus(&[&WRITE]), |ns, scl, sda| format!("{},{scl},{sda}", ns as f64 / 1e3));
    // Windows-1252, then GBK.
    let labels: [(&[u8], &str); 2] = [
        (b"Time (\xB5s),Horloge,Donn\xE9es", "scl=horloge,sda=données"),
        (b"Time (\xA6\xCCs),\xCA\xB1\xD6\xD3,SDA", "scl=时钟"),
    ];
    for (labels, map) in labels {
        assert_eq!(assert_write([labels, rows.as_bytes()].concat(), setup(map)).transfers[0].start_ps, 10_000_000);
    }
}

#[test]
fn times_before_the_trigger_keep_their_place() {
    let row = |ns, scl, sda| format!("{:.9},{scl},{sda}", ns as f64 / 1e9 - 0.00005);
    let checked = assert_write(table("Time [s],SCL,SDA", &bus(&[&WRITE]), row), setup(""));
    assert_eq!(checked.transfers[0].start_ps as i64 + checked.facts.origin_ps, -40_000_000);
}

#[test]
fn sigroks_time_column_does_not_drift_at_24_mhz() {
    let samples = samples(&bus(&[&WRITE]), 24_000_000);
    // Version 0.5 adds up 41 ns; later ones round each time.
    // A spreadsheet may have saved them again.
    let times: [fn(usize) -> String; 3] = [
        |index| format!("{}", (index + 1) * 41),
        |index| format!("{}", index * 125 / 3),
        |index| format!("{:E}", (index + 1) * 41),
    ];
    for (time, labels) in
        times.iter().flat_map(|time| ["nanoseconds,logic,logic\n", "Time,0,1\n", ""].map(|l| (time, l)))
    {
        let rows = samples.iter().enumerate().map(|(index, (scl, sda))| format!("{},{scl},{sda}\n", time(index)));
        let file = format!("; Channels (2/8): 0, 1\n; Samplerate: 24 MHz\n{labels}{}", rows.collect::<String>());
        let transfer = &assert_write(file, setup("scl=0,sda=1")).transfers[0];
        assert!((transfer.end_ps - transfer.start_ps).abs_diff(70_000_000) < 42_000, "{transfer:?}");
    }
}

#[test]
fn a_damaged_first_sample_is_no_row_of_units() {
    assert_refused("Time [s],SCL,SDA\nn/a,1,1\n0.1,1,0\n", "", &["line 2", "`n/a` is not a time"]);
}

#[test]
fn a_table_without_times_needs_a_rate() {
    let samples = samples(&bus(&[&WRITE]), 4_000_000);
    let rows = |row: fn(usize, u8, u8) -> String| samples.iter().enumerate().map(move |(at, l)| row(at, l.0, l.1));
    let bare: String = rows(|_, scl, sda| format!("{scl},{sda}\n")).collect();
    let counted: String = rows(|index, scl, sda| format!("{index}, {scl}, {sda}\n")).collect();
    for file in [format!("logic,logic\n{bare}"), bare, format!("Sample, D0, D1\n{counted}")] {
        assert_refused(&file, "scl=D0,sda=D1", &["--sample-rate"]);
        let with_rate = Setup { sample_rate_hz: Some(4_000_000), ..setup("scl=D0,sda=D1") };
        assert_eq!(assert_write(file, with_rate).transfers[0].start_ps, 10_000_000);
    }
}

#[test]
fn vhdl_levels_femtoseconds_and_vectors_are_read() {
    let header = "$version\n  GHDL v0\n$end\n$timescale\n  1 fs\n$end\n$scope module tb $end\n$var reg 1 ! scl $end\n\
                  $var reg 4 #$ pads[4:7] $end\n$var real 64 % volts $end\n$upscope $end\n$enddefinitions $end\n\
                  $dumpvars U! bUUUU #$ r1.8 % $end $comment #5 $end";
    let row = |ns, scl, sda| {
        // A value that is too short is extended with zeros, or with z.
        format!("#{ns}000000 {}! b{} #$", ['L', 'H'][usize::from(scl)], ["11", "z1"][usize::from(sda)])
    };
    let checked = assert_write(table(header, &bus(&[&WRITE]), row), setup("sda=pads[5]"));
    assert_eq!((checked.transfers[0].start_ps, checked.facts.sampling.resolution_ps), (10_000_000, 1));
}

#[test]
fn what_cannot_be_judged_is_told_what_to_export() {
    let files: [(&[u8], &str); 6] = [
        (b"Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.44,0,0x54,0x08,Write,ACK\n", "decoded I2C"),
        (b"name,type,start_time,duration,\"ack\"\n\"I2C\",\"start\",0.1,2e-9,\n", "decoded I2C"),
        (b"i2c-1: Start\n", "decoded I2C"),
        (b"PK\x03\x04\x14\0", ".sal"),
        (b"<SALEAE>\0\0\0\0", "binary export"),
        (b"Dear reader\n", "neither"),
    ];
    for (file, kind) in files {
        assert_refused(file, "", &[kind, "-O vcd", "Export Raw Data"]);
    }
}
