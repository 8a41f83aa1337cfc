//! Good files of each kind, to change.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use toml::{Table, Value};

const CONFIG: &str = r#"
version = 1
panel = "gz061pbc01"
board = "alchitry-cu"
mode = "800x600@60"
format = "ycbcr422"
source = "pattern:bars"

[set]
brightness = 300
stretch = true
shift = [-3, 2]
flip = "hv"
sample-edge = "falling"
i2c-address = "55H"
register.E0H = "12H"
"#;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Panel,
    Board,
    /// For the ULX3S.
    Adapter,
    Config,
}

#[derive(Debug)]
pub struct Sample {
    pub kind: Kind,
    pub name: String,
    pub text: String,
}

impl Sample {
    pub fn table(&self) -> Table {
        self.text.parse().unwrap()
    }
}

pub static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let sample = |kind, name: &str, text| Sample { kind, name: name.to_owned(), text };
    let mut all = vec![sample(Kind::Config, "config", CONFIG.to_owned())];
    for panel in eyebox_panels::Panel::all() {
        // Under another name, it gets the generic model and its file goes into the design.
        let text = read("panels/data", panel.name()).replace(&format!("\"{}\"", panel.name()), "\"mine\"");
        all.push(sample(Kind::Panel, panel.name(), text));
    }
    all.extend(eyebox_boards::Board::all().iter().map(|board| sample(Kind::Board, board.name(), whole(board.name()))));
    all.extend(["ulx3s", "ulx3s-dsi"].map(|name| sample(Kind::Adapter, name, read("constraints/data/adapters", name))));
    all
});

fn read(folder: &str, name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(format!("{name}.toml"))).unwrap()
}

/// A board's file with its header map and its adapters in it, as a user's has them.
fn whole(name: &str) -> String {
    let mut board: Table = read("boards/data", name).parse().unwrap();
    for (key, folder) in [("headers", "headers"), ("adapter", "adapters"), ("dsi-adapter", "adapters")] {
        if let Some(value) = board.get_mut(key) {
            let text = read(&format!("constraints/data/{folder}"), value.as_str().unwrap());
            *value = Value::Table(text.parse().unwrap());
        }
    }
    board.to_string()
}
