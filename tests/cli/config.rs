//! `--config FILE.toml`.

use std::fs;

use crate::support::{Desk, assert_mentions, changed_panel_file, exits};

const CONFIG: &str = r#"
panel = "gz061pbc01"
mode = "800x600@60"
format = "ycbcr422"
source = "pattern:bars"

[set]
brightness = 300
shift = [-3, 2]
stretch = true
register.E0 = 0x12
"#;

const FLAGS: &str = "--panel gz061pbc01 --mode 800x600@60 --format ycbcr422 --source pattern:bars \
                     --set brightness=300 --set shift=-3,2 --set stretch=on --set register.E0=0x12";

#[test]
fn a_config_file_makes_what_its_flags_would_and_flags_win() {
    let desk = Desk::new();
    desk.write("mine.toml", CONFIG);
    for (index, flags) in ["", "--mode 640x480@60 --set brightness=100"].into_iter().enumerate() {
        exits(0, &mut desk.eyebox(&format!("export --config mine.toml {flags} --out file{index}")));
        let all = if flags.is_empty() {
            FLAGS.to_owned()
        } else {
            format!("{} {flags}", FLAGS.replace("--mode 800x600@60", ""))
        };
        exits(0, &mut desk.eyebox(&format!("export {all} --out flags{index}")));
        for name in ["eyebox_core.v", "core.json"] {
            assert!(desk.text(&format!("file{index}/{name}")) == desk.text(&format!("flags{index}/{name}")), "{name}");
        }
    }
    let request = &desk.json("file1/core.json")["request"];
    assert!(request["mode"] == "640x480@60" && request["settings"]["brightness"] == "100", "{request:#}");
    assert_eq!(request["settings"]["register.E0"], "0x12");
}

#[test]
fn a_panel_file_is_found_beside_the_config_file() {
    let desk = Desk::new();
    fs::create_dir(desk.path("project")).unwrap();
    desk.write("project/panel.toml", &changed_panel_file(&[("name = \"gz061pbc01\"", "name = \"mine\"")]));
    desk.write("project/design.toml", "panel = 'panel.toml'");
    exits(0, &mut desk.eyebox("export --config project/design.toml"));
    assert_eq!(desk.json("out/mine/core.json")["request"]["panel"], "mine");
    assert_mentions(&exits(2, &mut desk.eyebox("build --config project/design.toml")).stderr, &["no board is named"]);
}

#[test]
fn a_misspelt_setting_is_refused_with_its_line_unless_a_flag_gave_it() {
    let desk = Desk::new();
    desk.write("mine.toml", &CONFIG.replace("stretch", "strech"));
    let stderr = exits(2, &mut desk.eyebox("export --config mine.toml")).stderr;
    assert_mentions(&stderr, &["mine.toml, line 10: unknown setting `strech`", "the nearest is `stretch`"]);
    desk.write("mine.toml", CONFIG);
    let stderr = exits(2, &mut desk.eyebox("export --config mine.toml --set stretch=of")).stderr;
    assert_mentions(&stderr, &["error: stretch cannot be `of`", "the nearest is `o"]);
}

#[test]
fn a_folder_a_pipe_and_a_large_file_are_refused_for_every_kind_of_file() {
    let desk = Desk::new();
    fs::create_dir(desk.path("folder.toml")).unwrap();
    exits(0, &mut desk.command("mkfifo", "pipe.toml"));
    fs::File::create(desk.path("large.toml")).unwrap().set_len(1 << 30).unwrap();
    for (file, cause) in [("folder", "not a regular file"), ("pipe", "not a regular file"), ("large", "the limit")] {
        for args in [
            "export --config ",
            "export --panel ",
            "export --panel gdoj049fhp --set init-script=",
            "export --panel gz061pbc01 --source image:",
            "build --panel gz061pbc01 --board ",
            "build --panel gz061pbc01 --board alchitry-cu --adapter ",
        ] {
            assert_mentions(&exits(2, &mut desk.eyebox(&format!("{args}{file}.toml"))).stderr, &[file, cause]);
        }
    }
}
