use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::*;

const KINDS: usize = 22;

static SUBJECTS: LazyLock<Vec<Subject>> = LazyLock::new(|| prepare(&Panel::all(), &Toolchain::default()).unwrap());

fn commands(cases: &[Case]) -> Vec<String> {
    cases.iter().map(|case| case.failure(&[])).collect()
}

#[test]
fn a_sample_of_every_kind_on_every_panel_is_safe() {
    let tally = carry_out(&cases::choose(&SUBJECTS, 1, Some(KINDS * SUBJECTS.len())), 0).unwrap();
    assert_eq!(tally.failures, [""; 0]);
    assert_eq!((tally.by_kind.len(), tally.by_design.len(), tally.all.hung), (KINDS, 6, 0), "{tally}");
    assert!(tally.all.lit > 0 && tally.all.off > 0, "{tally}");
}

#[test]
fn the_whole_core_ends_as_the_control_domain_alone_does() {
    let subject = SUBJECTS.iter().find(|subject| subject.options.contains("dsb-2270-s000")).unwrap();
    for fault in ["nack:byte=20", "clock-loss:for=3ms,locked=stays", "sda-stuck:byte=9,bit=2"] {
        let faults = [fault.parse().unwrap()];
        let fast = subject.run_fast(&faults);
        assert_eq!(disagreement(&fast, subject.run_pin_by_pin(&faults).unwrap()), [""; 0], "{fault}");
        assert_eq!(disagreement(&fast, subject.run_fast(&["enable-drop".parse().unwrap()])).len(), 1, "{fault}");
    }
}

#[test]
fn a_read_that_is_disturbed_is_clocked_to_its_end() {
    for (panel, fault) in [
        ("gz061pbc01", "spike:at=configure,byte=61,bit=2,after=7us,for=14us"),
        ("xga039hw06c", "scl-stuck:at=configure,byte=102,bit=8,after=6.5us,for=12ms"),
        ("gz061pbc01", "sda-stuck:at=configure,after=50.685738ms,for=5ms"),
    ] {
        let subject = SUBJECTS.iter().find(|subject| subject.options.contains(panel)).unwrap();
        let verdict = subject.run_fast(&[fault.parse().unwrap()]);
        assert_eq!((verdict.problems, verdict.power_ups), (Vec::new(), 1), "{fault}");
    }
}

#[test]
fn a_seed_gives_one_campaign_with_a_nack_at_every_byte() {
    let cases = cases::choose(&SUBJECTS, 1, None);
    assert!(BTreeSet::from_iter(commands(&cases)).len() >= LEAST_RUNS);
    assert_eq!(commands(&cases), commands(&cases::choose(&SUBJECTS, 1, None)));
    assert_ne!(commands(&cases), commands(&cases::choose(&SUBJECTS, 2, None)));
    for subject in &*SUBJECTS {
        let nacks = cases.iter().filter(|case| std::ptr::eq(case.subject, subject) && case.kind == "NACK, once");
        let sent = subject.survey.bytes.iter().filter(|byte| !byte.is_read).count();
        assert_eq!(BTreeSet::from_iter(nacks.map(|case| case.faults[0].to_string())).len(), sent);
    }
}
