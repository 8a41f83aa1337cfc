//! Which faults a campaign injects: each kind at each place of the survey, with the rest left to the seed.

use std::collections::BTreeMap;
use std::ops::Range;

use eyebox_panels::Panel;
use eyebox_sim::Injection;

use super::LEAST_RUNS;
use super::random::Random;
use super::subject::Subject;
use super::survey::{Byte, Survey};

/// Lengths, in nanoseconds. The longest outlast the three tries of a parallel panel.
const A_WHILE: Range<u64> = 100_000..600_000_000;
const SHORT_SPIKE: Range<u64> = 5..51;
const LONG_SPIKE: Range<u64> = 51..20_000;
/// The shortest end just after the core lets go of SCL.
const ONE_STRETCH: Range<u64> = 5_000..20_000_000;
const EACH_STRETCH: Range<u64> = 5_000..80_000;
/// From the first fault of a pair to the second, which so comes during the recovery.
const GAP: Range<u64> = 20_000..200_000_000;
const STRETCHED_RUNS: usize = 12;
const PAIRS: usize = 200;

/// One run.
pub struct Case<'a> {
    pub subject: &'a Subject,
    pub kind: &'static str,
    pub faults: Vec<Injection>,
}

impl Case<'_> {
    /// What went wrong, and the command that repeats it.
    pub fn failure(&self, problems: &[String]) -> String {
        let faults = String::from_iter(self.faults.iter().map(|fault| format!(" --inject {fault}")));
        format!("failed: eyebox sim {}{faults}\n  {}", self.subject.options, problems.join("\n  "))
    }
}

/// Whole rounds, each of which takes one case of each kind on each subject in turn. So any start of it is a fair sample.
pub fn choose(subjects: &[Subject], seed: u64, runs: Option<usize>) -> Vec<Case<'_>> {
    let (mut random, mut cases) = (Random(seed), Vec::new());
    let mut wanted = runs.unwrap_or(LEAST_RUNS);
    for round in 0.. {
        let mut ranked = Vec::new();
        for subject in subjects {
            for (kind, mut texts) in kinds(subject, &mut random) {
                random.shuffle(&mut texts);
                let cases = texts.iter().filter_map(|text| Some(Case { subject, kind, faults: parse(text, subject)? }));
                ranked.extend(cases.enumerate());
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        cases.extend(ranked.into_iter().map(|(_, case)| case));
        if round == 0 && runs.is_none() {
            wanted = wanted.max(cases.len());
        }
        if cases.len() >= wanted {
            break;
        }
    }
    cases.truncate(wanted);
    cases
}

/// The places in `cases` of `count` of each kind, on one subject after another.
pub fn to_repeat(cases: &[Case], count: usize) -> Vec<usize> {
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    cases.iter().enumerate().for_each(|(index, case)| by_kind.entry(case.kind).or_default().push(index));
    let of_kind = |(turn, all): (usize, Vec<usize>)| {
        let subjects =
            all.iter().skip(1).take_while(|&&index| !std::ptr::eq(cases[index].subject, cases[all[0]].subject));
        let (first, count) = (turn * count % (subjects.count() + 1), count.min(all.len()));
        all.into_iter().cycle().skip(first).take(count)
    };
    by_kind.into_values().enumerate().flat_map(of_kind).collect()
}

/// `None` if the design cannot have these faults.
fn parse(text: &str, subject: &Subject) -> Option<Vec<Injection>> {
    let faults = text.split(' ').map(|one| one.parse::<Injection>().unwrap_or_else(|error| panic!("{one}: {error}")));
    faults.map(|fault| fault.check(subject.design.plan()).is_ok().then_some(fault)).collect()
}

/// Each kind, and its cases as text. A space parts two faults of one run.
fn kinds(subject: &Subject, random: &mut Random) -> Vec<(&'static str, Vec<String>)> {
    let survey = &subject.survey;
    let mut kinds = at_each_byte(survey, random);
    kinds.extend(at_each_moment(survey, random));
    let wrong = Panel::all().into_iter().map(|panel| format!("wrong-panel:panel={}", panel.name()));
    let resets = (0..3).map(|_| format!("panel-reset:at=lit,after={}us,for=ever", random.within(0..250_000))).collect();
    kinds.extend([
        ("wrong panel", wrong.collect()),
        ("panel reset, each time", resets),
        ("two faults", (0..PAIRS).map(|_| pair(subject, random)).collect()),
    ]);
    kinds
}

fn at_each_byte(survey: &Survey, random: &mut Random) -> Vec<(&'static str, Vec<String>)> {
    let each = |is_read: Option<bool>, text: &mut dyn FnMut(&str) -> String| -> Vec<String> {
        let suits = |byte: &&Byte| is_read.is_none_or(|is_read| byte.is_read == is_read);
        survey.bytes.iter().filter(suits).map(|byte| text(&byte.place)).collect()
    };
    let stretched = (0..STRETCHED_RUNS).map(|_| format!("stretch:for=ever,by={}ns", random.spread(EACH_STRETCH)));
    vec![
        ("stretch of every bit", stretched.collect()),
        ("NACK, once", each(Some(false), &mut |place| format!("nack:{place}"))),
        ("NACK, for good", each(Some(false), &mut |place| format!("nack:{place},for=ever"))),
        (
            "stretch of one bit",
            each(None, &mut |place| {
                format!("stretch:{place},bit={},by={}ns", random.within(0..9), random.spread(ONE_STRETCH))
            }),
        ),
        ("bad read, once", each(Some(true), &mut |place| format!("bad-read:{place},bit={}", random.within(0..8)))),
        (
            "bad read, for good",
            each(Some(true), &mut |place| format!("bad-read:{place},bit={},for=ever", random.within(0..8))),
        ),
    ]
}

/// Each kind's name, its faults without their time, their lengths, and whether each transfer is a stage for them.
type Timed = (&'static str, &'static [&'static str], Option<Range<u64>>, bool);
const LOSSES: &[&str] = &["clock-loss:locked=falls,", "clock-loss:locked=stays,"];
const STUCK: &[&str] = &["scl-stuck:", "sda-stuck:"];
const SPIKES: &[&str] = &["spike:line=scl,", "spike:line=sda,"];
const TIMED: [Timed; 13] = [
    ("line stuck, for a while", STUCK, Some(A_WHILE), true),
    ("line stuck, for good", STUCK, None, true),
    ("spike to 50 ns", SPIKES, Some(SHORT_SPIKE), true),
    ("longer spike", SPIKES, Some(LONG_SPIKE), true),
    ("no panel, for a while", &["no-panel:"], Some(A_WHILE), false),
    ("no panel, for good", &["no-panel:"], None, false),
    ("enable dropped, for a while", &["enable-drop:"], Some(A_WHILE), true),
    ("enable dropped, for good", &["enable-drop:"], None, true),
    ("clock lost, for a while", LOSSES, Some(A_WHILE), false),
    ("clock lost, for good", LOSSES, None, false),
    ("panel reset, once", &["panel-reset:"], None, true),
    ("restart, supplies fall", &["fpga-restart:supplies=fall,"], None, true),
    ("restart, supplies stay", &["fpga-restart:supplies=stay,"], None, true),
];

fn timed(fault: &str, moment: &str, length: &Option<Range<u64>>, random: &mut Random) -> String {
    let length = length.clone().map(|range| format!(",for={}ns", random.spread(range)));
    format!("{fault}{moment}{}", length.unwrap_or_default())
}

/// Every fault comes in each span. Those that a transfer matters to also come in each transfer, the others in a few.
fn at_each_moment(survey: &Survey, random: &mut Random) -> Vec<(&'static str, Vec<String>)> {
    let cases = |(kind, faults, length, in_each_transfer): Timed| {
        let mut texts = Vec::new();
        for fault in faults {
            let mut transfers = survey.in_each_transfer(random);
            if !in_each_transfer {
                random.shuffle(&mut transfers);
                transfers.truncate(survey.spans.len());
            }
            let moments = [survey.in_each_span(random), transfers].concat();
            texts.extend(moments.iter().map(|moment| timed(fault, moment, &length, random)));
        }
        (kind, texts)
    };
    TIMED.into_iter().map(cases).collect()
}

/// A fault that passes, and any other soon after it.
fn pair(subject: &Subject, random: &mut Random) -> String {
    let span = random.pick(&subject.survey.spans);
    let first_ns = random.within(span.after_ns.clone());
    let any = Vec::from_iter(TIMED.iter().filter(|(_, faults, ..)| parse(faults[0], subject).is_some()));
    let passing = Vec::from_iter(any.iter().copied().filter(|(kind, ..)| !kind.ends_with("for good")));
    let texts = [(passing, first_ns), (any, first_ns + random.spread(GAP))].map(|(kinds, after_ns)| {
        let (_, faults, length, _) = random.pick(&kinds);
        timed(random.pick::<&str>(faults), &format!("at={},after={after_ns}ns", span.stage), length, random)
    });
    texts.join(" ")
}
