//! Each value of each sample, replaced in turn by ones that are valid TOML and make no sense.

use std::panic::catch_unwind;

use toml::Value;

use super::samples::{Kind, SAMPLES};
use super::whole_path::{self, ORIGIN};

/// One case in this many runs, unless `EYEBOX_SWEEP_STEP` gives another number. It is prime, so it has no rhythm in
/// common with the replacements.
const STEP: usize = 211;
/// Of a long list or table of like values, such as pins, only the first ones are changed.
const MAX_ALIKE: usize = 6;

/// `None` leaves the value out.
fn replacements(value: &Value) -> Vec<Option<Value>> {
    let numbers = [0, 1, 255, 65_535, u32::MAX.into(), -1].map(Value::Integer);
    let others = match value {
        Value::Integer(own) => [&numbers[..], &[(own + 1).into(), 1e-300.into()]].concat(),
        Value::Float(_) => [&numbers[..], &[1e-300.into(), f64::NAN.into()]].concat(),
        Value::String(own) => {
            let texts = ["", "FFH", "FFFFH[7]", &own.repeat(2), &"é".repeat(2000), &format!("{own}\n").repeat(400)];
            texts.map(Value::from).into()
        }
        Value::Boolean(on) => vec![(!on).into()],
        Value::Array(items) => {
            let cycled = |count| Value::Array(items.iter().cycle().take(count).cloned().collect());
            vec![cycled(0), cycled(1), cycled(items.len() + 1), cycled(64), cycled(1024)]
        }
        _ => vec![Value::Table(toml::Table::new())],
    };
    others.into_iter().map(Some).chain([None]).collect()
}

/// The way to each value within `value`, as the places among their siblings, and in words.
fn ways(value: &Value, all: bool) -> Vec<(Vec<usize>, String, &Value)> {
    let children: Vec<(String, &Value)> = match value {
        Value::Table(table) => table.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect(),
        _ => Vec::new(),
    };
    let count = if all || children.len() < 20 { children.len() } else { MAX_ALIKE };
    let mut found = Vec::new();
    for (at, (key, child)) in children.into_iter().enumerate().take(count) {
        found.push((vec![at], key.clone(), child));
        let within = ways(child, all).into_iter();
        found.extend(within.map(|(way, words, own)| ([&[at], &way[..]].concat(), format!("{key}.{words}"), own)));
    }
    found
}

fn replace(value: &mut Value, way: &[usize], new: Option<Value>) {
    let child = match (value, way, &new) {
        (Value::Array(items), &[at], None) => return drop(items.remove(at)),
        (Value::Table(table), &[at], None) => return drop(table.remove(&table.keys().nth(at).unwrap().clone())),
        (Value::Array(items), ..) => &mut items[way[0]],
        (table, ..) => table.as_table_mut().unwrap().iter_mut().nth(way[0]).unwrap().1,
    };
    if way.len() == 1 { *child = new.unwrap() } else { replace(child, &way[1..], new) }
}

#[test]
fn every_sample_goes_the_whole_way() {
    for sample in SAMPLES.iter() {
        whole_path::run(sample.kind, &sample.text).unwrap_or_else(|refusal| panic!("{}: {refusal}", sample.name));
    }
}

#[test]
fn no_absurd_value_gives_a_panic() {
    let step = std::env::var("EYEBOX_SWEEP_STEP").map_or(STEP, |step| step.parse().unwrap());
    let (mut count, mut refused, mut panics) = (0, 0, Vec::new());
    for sample in SAMPLES.iter() {
        let good = Value::Table(sample.table());
        let cases = ways(&good, sample.kind == Kind::Panel).into_iter().flat_map(|(way, words, old)| {
            replacements(old).into_iter().map(move |new| (way.clone(), words.clone(), new))
        });
        for (way, words, new) in cases.step_by(step) {
            let case = format!("{}: {words} = {:.60}", sample.name, format!("{new:?}"));
            let mut changed = good.clone();
            replace(&mut changed, &way, new);
            let text = changed.as_table().unwrap().to_string();
            count += 1;
            match catch_unwind(|| whole_path::run(sample.kind, &text)) {
                Ok(outcome) => {
                    refused += usize::from(outcome.is_err_and(|refusal| refusal.cause().starts_with(ORIGIN)))
                }
                Err(_) => panics.push(case),
            }
        }
        println!("after {}: {count} files, {refused} refused by name, {} panics", sample.name, panics.len());
    }
    assert!(panics.is_empty(), "{panics:#?}");
    assert!(refused > 0 && refused < count, "{refused} of {count} were refused");
}
