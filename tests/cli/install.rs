//! What an installed eyebox rests on: whole packages, and completions. `scripts/check-install` does the installs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{Desk, assert_mentions, exits};

fn cargo(dir: &Path, args: &str) -> String {
    exits(0, Command::new(env!("CARGO")).args(args.split(' ')).current_dir(dir)).stdout
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.exists().then(|| path.to_owned())),
    }
}

/// The files that `source` names in `include_str!` and its kin. Unit tests may reach outside their package.
fn included_by(source: &Path) -> Vec<PathBuf> {
    let is_unit_test = [&source.with_extension(""), source.parent().unwrap()]
        .iter()
        .any(|path| path.to_str().unwrap().ends_with("tests"));
    let text = if is_unit_test { String::new() } else { fs::read_to_string(source).unwrap() };
    let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let calls = ["include!(", "include_str!(", "include_bytes!("].into_iter().flat_map(|call| text.split(call).skip(1));
    let names = calls.filter_map(|rest| rest.trim_start().strip_prefix('"')?.split('"').next());
    names.map(|name| source.with_file_name(name)).collect()
}

#[test]
fn each_package_holds_its_sources_its_data_and_the_licences() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let workspace: Value = serde_json::from_str(&cargo(root, "metadata --no-deps --format-version 1")).unwrap();
    let mut includes = 0;
    for package in workspace["packages"].as_array().unwrap().iter().filter(|package| package["publish"].is_null()) {
        let dir = Path::new(package["manifest_path"].as_str().unwrap()).parent().unwrap();
        let listed = cargo(dir, &format!("package --list --allow-dirty -p {}", package["name"].as_str().unwrap()));
        let packed: Vec<_> = listed.lines().filter_map(|name| dir.join(name).canonicalize().ok()).collect();

        let mut needed = ["src", "data", "build.rs", "examples"].map(|name| files_under(&dir.join(name))).concat();
        let sources = needed.iter().filter(|file| file.extension().is_some_and(|extension| extension == "rs"));
        let included: Vec<_> = sources.flat_map(|source| included_by(source)).collect();
        includes += included.len();
        needed.extend(included.into_iter().chain(["LICENSE-MIT", "LICENSE-APACHE"].map(|name| root.join(name))));
        for file in needed {
            assert!(packed.contains(&file.canonicalize().unwrap()), "{} lacks {}", package["name"], file.display());
        }
    }
    assert!(includes > 0, "the search for included files finds none");
}

#[test]
fn bash_completes_commands_flags_and_names() {
    let desk = Desk::new();
    desk.write("completions", &exits(0, &mut desk.eyebox("completions bash")).stdout);
    for (typed, offered) in [
        ("fl", "flash"),
        ("flash --dry", "--dry-run"),
        ("flash --board ulx", "ulx3s-25f ulx3s-85f"),
        ("build --panel gz061", "gz061pbc01"),
        ("sim --format ycbcr42", "ycbcr422 ycbcr422-8"),
    ] {
        let script = "source ./completions; COMP_WORDS=(\"$0\" \"$@\"); COMP_CWORD=$#
                      _eyebox eyebox \"${COMP_WORDS[$#]}\" \"${COMP_WORDS[$# - 1]}\"; echo \"${COMPREPLY[*]}\"";
        let printed = exits(0, desk.command("bash", "-c").args([script, "eyebox"]).args(typed.split(' ')));
        assert_eq!(printed.stdout.trim(), offered, "eyebox {typed}");
    }
}

#[test]
fn other_shells_get_the_names_too() {
    let desk = Desk::new();
    for shell in ["zsh", "fish"] {
        let script = exits(0, &mut desk.eyebox(&format!("completions {shell}"))).stdout;
        assert_mentions(&script, &["doctor", "xga039hw06c", "ecp5-evn", "bt656"]);
    }
    assert_mentions(&exits(2, &mut desk.eyebox("completions csh")).stderr, &["bash", "powershell"]);
}
