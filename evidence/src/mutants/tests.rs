//! That every write and delay has its mutants, that the manual is held to the verdicts, and a sample of the runs.

use std::collections::BTreeSet;

use eyebox_models::Rule;
use eyebox_panels::{Control, Panel, Step, Transport};

use super::mutation::Operator;
use super::programs::{PROGRAMS, Program, unguarded};
use super::survivors::{Explained, MANUAL};
use super::tally::{self, Entry};
use super::trial::{Laboratory, Trial, is_same_firmware};
use super::verdict::Verdict;

fn program(name: &str) -> &'static Program {
    PROGRAMS.iter().find(|program| program.name == name).unwrap()
}

/// Each verdict must also agree with the manual.
#[track_caller]
fn assert_verdicts(program: &Program, trial: &Trial, expected: &[(&str, Verdict)]) {
    let mutants = program.mutants().unwrap();
    for (name, verdict) in expected {
        let mutant = mutants.iter().find(|mutant| mutant.name == *name).unwrap();
        assert_eq!(trial.judge(mutant).unwrap(), *verdict, "{name}");
        assert_eq!(Explained::in_manual(MANUAL).disagreement(program.name, name, verdict), None);
    }
}

/// How many values, delays and writes the program's plan has.
fn census(program: &Program) -> [usize; 3] {
    let sequence = program.request().unwrap().plan().unwrap().sequence;
    // The rises, reset, and the one wait of the power-down.
    let supplies = sequence.power.rails.len() + 2;
    match &sequence.control {
        Control::Registers(registers) => {
            let writes = registers.configuration.len() + ["light on", "light off"].len();
            [writes, supplies + ["reload", "settling"].len(), writes]
        }
        Control::Script(script) => {
            let [mut values, mut delays, mut writes] = [0, supplies + ["ready"].len(), 0];
            for step in [&script.setup, &script.show, &script.hide].into_iter().flatten() {
                match step {
                    Step::Send(command) => {
                        values += command.values.len().max(1);
                        writes += if script.transport == Transport::Dcs { 1 } else { command.values.len() };
                    }
                    Step::Wait(_) | Step::Frames(_) => delays += 1,
                    Step::StartVideo => {}
                }
            }
            [values, delays, writes]
        }
    }
}

#[test]
fn every_write_and_delay_of_each_panels_default_program_has_its_mutants() {
    for panel in Panel::all() {
        let program = program(panel.name());
        let mutants = program.mutants().unwrap();
        let count = |operator| mutants.iter().filter(|mutant| mutant.operator == operator).count();
        assert_eq!(Operator::ALL.map(count), census(program), "{}", program.name);
    }
}

#[test]
fn each_mutant_has_its_own_name_and_changes_the_firmware() {
    let (mut names, mut idle) = (BTreeSet::new(), Vec::new());
    for program in PROGRAMS {
        let (plan, mutants) = (unguarded(program.request().unwrap().plan().unwrap()), program.mutants().unwrap());
        assert!(!mutants.is_empty(), "{}", program.name);
        for mutant in mutants {
            let label = format!("{}: {}", program.name, mutant.name);
            assert!(names.insert((program.name, mutant.name)), "{label}");
            idle.extend(is_same_firmware(&plan, &mutant.sequence).unwrap().then_some(label));
        }
    }
    assert_eq!(idle, ["gdoj049fhp: cut reset", "gdoj049fhp i2c: cut reset"]);
    let exists = |program: &str, mutant: &str| names.iter().any(|it| it.0 == program && it.1 == mutant);
    assert_eq!(Explained::in_manual(MANUAL).unknown(exists), [""; 0]);
}

#[test]
fn an_unexplained_survivor_and_a_stale_explanation_are_both_reported() {
    let explained = Explained::in_manual(
        "| Programs | Mutants | Why they survive |\n|---|---|---|\n\
         | `a`, `b` | `cut reset` | A reason |\n| `a` | `cut ready` | |\n\n| `a` | `omit 01H` | Another table |",
    );
    let complaint = |mutant, verdict| explained.disagreement("a", mutant, &verdict).unwrap_or_default();
    assert_eq!(complaint("cut reset", Verdict::Survived), "");
    assert!(complaint("cut reset", Verdict::Violation(Rule::ResetTime)).contains("needs none"));
    assert!(complaint("cut ready", Verdict::Survived).contains("no explanation"));
    assert!(complaint("omit 01H", Verdict::Survived).contains("no explanation"));
    assert_eq!(explained.unknown(|program, _| program == "a"), ["b: there is no mutant `cut reset` to explain"]);
}

#[test]
fn no_survivor_counts_as_caught() {
    let verdicts = [Verdict::Violation(Rule::ResetTime), Verdict::Picture(""), Verdict::Equivalent, Verdict::Survived];
    let table = tally::table(&verdicts.map(|verdict| Entry { panel: "a", operator: Operator::Omit, verdict }));
    assert_eq!(table.lines().last(), Some("| All | 4 | 1 | 1 | 0 | 1 | 1 | 50.0 % | 66.7 % |"));
}

#[test]
fn a_parallel_panel_tells_each_kind_of_mutant_apart() {
    let (program, mut laboratory) = (program("dsb-2270-s000"), Laboratory::default());
    let too_short = [("cut reset", Verdict::Violation(Rule::ResetTime))];
    assert_verdicts(program, &laboratory.pin_by_pin(program).unwrap(), &too_short);
    assert_verdicts(
        program,
        &laboratory.replayed(program).unwrap(),
        &[
            ("wrong 0EH", Verdict::Violation(Rule::TotalSize)),
            ("wrong 05H", Verdict::Picture("other pixels")),
            ("omit light on", Verdict::Picture("no lit frame")),
            ("omit light off", Verdict::Violation(Rule::LitAtShutdown)),
            ("omit 0EH", Verdict::Equivalent),
            ("cut VDD rise", Verdict::Violation(Rule::SupplyOrder)),
            ("wrong 91H", Verdict::Survived),
        ],
    );
}

#[test]
fn a_dsi_panel_notices_a_wrong_value_a_missing_write_and_a_short_wait() {
    let (program, mut laboratory) = (program("gz065pkc01"), Laboratory::default());
    assert_verdicts(
        program,
        &laboratory.replayed(program).unwrap(),
        &[
            ("wrong 6800H #3", Verdict::Violation(Rule::SetupSequence)),
            ("omit 6C00H #2", Verdict::Violation(Rule::SetupSequence)),
            ("cut ready", Verdict::Violation(Rule::AccessInReload)),
        ],
    );
}
