//! The timing generators' periods, and the order of the FIFO.

use anyhow::Result;
use eyebox_panels::{Axis, Interlace, Mode, Plan, Polarity};

use super::Subject;
use super::check::{Bench, Check};
use super::modules::Modules;

pub fn timing_checks(subject: &Subject) -> Result<Vec<Check>> {
    let Plan { mode, format, .. } = &subject.plan;
    let clocks = format.clocks_per_pixel();
    let (properties, path, numbers, blank_lines) = match mode.interlace {
        None => {
            let numbers = [axis_numbers("H", mode.horizontal, clocks), axis_numbers("V", mode.vertical, 1)].concat();
            ("timing.sv", "video$0$progressive$0", numbers, mode.vertical.sync + mode.vertical.back_porch)
        }
        Some(fields) => ("bt656.sv", "video$0$interlaced$0", field_numbers(mode, fields), fields.picture_start[0]),
    };
    let bench = |subject: &Subject| {
        let generator = subject.core.block(path);
        let bench = Bench::new(properties, generator.verilog()).define("BLOCK", generator.top());
        numbers.iter().fold(bench, |bench, (name, value)| bench.define(name, value))
    };
    let mut long_lines = subject.plan.clone();
    long_lines.mode.horizontal.front_porch += 1;
    let long_lines = Subject::new(subject.name.clone(), long_lines)?;
    let into_picture = mode.horizontal.total() * clocks * (blank_lines + 2);
    Ok(vec![
        bench(subject).induction(3).proves("the outputs follow the mode's raster"),
        bench(subject).directed(into_picture).reaches("a line of the picture ends"),
        bench(&long_lines).directed(into_picture).catches("lines that are a pixel too long"),
    ])
}

fn axis_numbers(letter: &str, axis: Axis, scale: u32) -> Vec<(String, u32)> {
    let numbers = [
        ("SYNC", axis.sync * scale),
        ("BACK_PORCH", axis.back_porch * scale),
        ("ACTIVE", axis.active * scale),
        ("FRONT_PORCH", axis.front_porch * scale),
        ("NEGATIVE", u32::from(axis.polarity == Polarity::Negative)),
    ];
    numbers.map(|(name, value)| (format!("{letter}_{name}"), value)).into()
}

fn field_numbers(mode: &Mode, fields: Interlace) -> Vec<(String, u32)> {
    let numbers = [
        ("WORDS", 2 * mode.horizontal.total()),
        ("PICTURE_WORDS", 2 * mode.width()),
        ("LINES", mode.vertical.total()),
        ("FIELD_HEIGHT", mode.height() / 2),
        ("FIELD_0", fields.field_start[0]),
        ("FIELD_1", fields.field_start[1]),
        ("PICTURE_0", fields.picture_start[0]),
        ("PICTURE_1", fields.picture_start[1]),
    ];
    numbers.map(|(name, value)| (name.to_owned(), value)).into()
}

pub fn fifo_checks(subject: &Subject) -> Result<Vec<Check>> {
    let (path, address_bits, width) = match subject.plan.dsi {
        None => ("video$0$source$stream$0$singles$0", 10, 27),
        Some(_) => ("link$0$payload$source$stream$0$pairs$0$fifo", 11, 54),
    };
    let fifo = subject.core.block(path).with_two_words("memory", address_bits, width)?;
    let bench = |fifo: &Modules| {
        let bench = Bench::new("fifo.sv", fifo.verilog()).define("BLOCK", fifo.top());
        bench.define("ADDRESS_BITS", address_bits).define("WIDTH", width)
    };
    let stale = fifo.clone().broken("", "read_address = reader$next_address", "read_address = reader$address")?;
    Ok(vec![
        bench(&fifo).induction(1).proves("words leave in order, and none is lost"),
        bench(&fifo).reaches("a word leaves with others behind it"),
        bench(&stale).catches("a FIFO that shows a word twice"),
    ])
}
