//! What each sequence of runs leaves in one folder.

use std::sync::mpsc;
use std::thread;

use tempfile::TempDir;

use super::*;

const BUILD: [&str; 3] = ["eyebox.bin", "logs/yosys.log", "report.json"];

/// A run that has written the name of its design into each of `names`.
fn stage(dir: &Path, design: &str, names: &[&str]) -> OutputFolder {
    let folder = OutputFolder::open(dir, || {}).unwrap();
    for name in names {
        create_parent(&folder.staging().join(name)).unwrap();
        folder.write(name, design).unwrap();
    }
    folder
}

fn publish(dir: &Path, design: &str, names: &[&str]) {
    stage(dir, design, names).publish(design).unwrap();
}

/// `NAME=CONTENTS` for each file but our own records.
fn listing(dir: &Path) -> String {
    let names = Ledger::of_folder(dir, "").unwrap().files.into_keys().filter(|name| !name.starts_with(".eyebox"));
    let show = |name: PathBuf| match name.to_str().unwrap() {
        MARKER => MARKER.to_owned(),
        name => format!("{name}={}", fs::read_to_string(dir.join(name)).unwrap()),
    };
    names.map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_whole_new_set_replaces_the_old_one() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &BUILD);
    publish(dir.path(), "b", &BUILD);
    assert_eq!(listing(dir.path()), "eyebox.bin=b logs/yosys.log=b report.json=b");
    assert!(!dir.path().join(UNFINISHED).exists());
}

#[test]
fn results_of_one_design_add_up_and_leave_together() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &["frame.png"]);
    publish(dir.path(), "a", &["core.json"]);
    assert_eq!(listing(dir.path()), "core.json=a frame.png=a");
    publish(dir.path(), "b", &["core.json"]);
    assert_eq!(listing(dir.path()), "core.json=b earlier/1/core.json=a earlier/1/frame.png=a");
}

#[test]
fn an_older_bitstream_moves_aside_with_its_report() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &BUILD);
    publish(dir.path(), "b", &["report.json"]);
    assert_eq!(
        listing(dir.path()),
        "earlier/1/eyebox.bin=a earlier/1/logs/yosys.log=a earlier/1/report.json=a report.json=b"
    );
    assert!(!dir.path().join("logs").exists());
}

#[test]
fn files_that_we_did_not_write_are_never_lost() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &["core.json"]);
    for name in ["core.json", "report.json", "eyebox.bit", "notes.txt"] {
        fs::write(dir.path().join(name), "mine").unwrap();
    }
    publish(dir.path(), "a", &["core.json", "report.json"]);
    assert_eq!(
        listing(dir.path()),
        "core.json=a earlier/1/core.json=mine earlier/1/eyebox.bit=mine earlier/1/report.json=mine \
         notes.txt=mine report.json=a"
    );
}

#[test]
fn an_unfinished_run_changes_no_result_and_is_marked_until_one_succeeds() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &["eyebox.bin"]);
    drop(stage(dir.path(), "b", &["report.json"]));
    assert_eq!(listing(dir.path()), "eyebox-unfinished.txt eyebox.bin=a unfinished/1/report.json=b");
    publish(dir.path(), "c", &["eyebox.bin"]);
    assert_eq!(listing(dir.path()), "eyebox.bin=c unfinished/1/report.json=b");
}

#[test]
fn a_run_that_ends_among_its_renames_leaves_the_earlier_results_whole() {
    let dir = TempDir::new().unwrap();
    publish(dir.path(), "a", &["eyebox.bin", "report.json"]);
    let run = stage(dir.path(), "b", &["eyebox.bin", "report.json"]);
    // The last rename fails, when all the results are in place.
    let old_ledger = Ledger::read(&dir.path().join(LEDGER));
    fs::remove_file(dir.path().join(LEDGER)).unwrap();
    create_parent(&dir.path().join(LEDGER).join("file")).unwrap();
    run.replace_results(old_ledger, "b").unwrap_err();
    assert_eq!(
        listing(dir.path()),
        "eyebox-unfinished.txt eyebox.bin=b report.json=b \
         unfinished/1/replaced/eyebox.bin=a unfinished/1/replaced/report.json=a"
    );
}

#[test]
fn a_damaged_ledger_claims_nothing() {
    for ledger in ["{", r#"{"design": "a", "files": {"../outside": ""}}"#] {
        let parent = TempDir::new().unwrap();
        let dir = parent.path().join("out");
        fs::write(parent.path().join("outside"), "mine").unwrap();
        publish(&dir, "a", &["core.json"]);
        fs::write(dir.join(LEDGER), ledger).unwrap();
        publish(&dir, "b", &["core.json"]);
        assert_eq!(listing(&dir), "core.json=b earlier/1/core.json=a");
        assert!(parent.path().join("outside").exists());
    }
}

#[test]
fn a_second_run_waits_for_the_first() {
    let dir = TempDir::new().unwrap();
    let first = stage(dir.path(), "a", &["report.json"]);
    let (waiting, is_waiting) = mpsc::channel();
    thread::scope(|scope| {
        scope.spawn(|| {
            let _second = OutputFolder::open(dir.path(), move || waiting.send(()).unwrap()).unwrap();
            assert_eq!(listing(dir.path()), "eyebox-unfinished.txt report.json=a");
        });
        is_waiting.recv().expect("the second run found the folder locked");
        first.publish("a").unwrap();
        drop(first);
    });
}

#[test]
fn results_are_current_only_for_the_same_design_and_recipe_and_while_untouched() {
    let dir = TempDir::new().unwrap();
    let open = || OutputFolder::open(dir.path(), || {}).unwrap();
    let mut first = open();
    assert!(!first.follow("design", "recipe".into()));
    first.write("eyebox.bin", "bits").unwrap();
    first.publish("design").unwrap();
    drop(first);

    assert!(open().follow("design", "recipe".into()));
    assert!(!open().follow("design", "other".into()) && !open().follow("other", "recipe".into()));
    fs::write(dir.path().join("eyebox.bin"), "edited").unwrap();
    assert!(!open().follow("design", "recipe".into()));
}
