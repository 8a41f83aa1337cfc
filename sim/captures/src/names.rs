//! What people call a panel's pins.

use crate::pins::{DE, HSYNC, LP_N, LP_P, PCLK, RAILS, RESET_N, SCL, SDA};
use crate::signal::key;

/// Words that say where a wire goes, and so make it the panel's.
const PANEL_WORDS: [&str; 5] = ["panel", "oled", "lcd", "disp", "display"];
/// Words that say nothing of which pin it is.
const FILLERS: [&str; 14] =
    ["i2c", "iic", "twi", "pad", "pin", "io", "line", "bus", "wire", "net", "tb", "video", "vid", "dsi"];
/// What may stand before a channel's or a bus's number.
const NUMBERED: [&str; 5] = ["", "d", "ch", "channel", "i2c"];

/// Names of the data bus, the likeliest first. `D0` is not among them: that is an analyser's first channel.
pub(crate) const DATA_NAMES: [&str; 7] = ["data", "rgb", "pixeldata", "pixel", "pdata", "datao", "dataout"];

/// A pin other than a data line.
pub(crate) struct Role {
    /// As `--map` has it.
    pub name: String,
    pub pin: u64,
    aliases: Vec<String>,
    /// In a simulation these are more likely the design's own, so they count only beside a word such as `panel`.
    doubtful: &'static [&'static str],
    /// A bit of one of the core's ports.
    pub port: Option<(&'static str, i32)>,
}

/// A signal's name, ready to compare.
pub(crate) struct Spelling {
    pub whole: String,
    /// Without the words that say nothing.
    pub core: String,
    /// The same, and without a channel's number.
    unnumbered: String,
    names_panel: bool,
}

impl Spelling {
    pub fn new(name: &str) -> Self {
        let mut words: Vec<_> = name.split(|char: char| !char.is_alphanumeric()).map(key).collect();
        let (whole, names_panel) = (words.concat(), words.iter().any(|word| PANEL_WORDS.contains(&&**word)));
        words.retain(|word| !PANEL_WORDS.contains(&&**word) && !FILLERS.contains(&&**word));
        let core = words.concat();
        words.retain(|word| !NUMBERED.contains(&word.trim_end_matches(|char: char| char.is_ascii_digit())));
        Self { whole, core, unnumbered: words.concat(), names_panel }
    }
}

impl Role {
    fn new(name: &str, pin: u64, aliases: &[&str]) -> Self {
        let aliases = aliases.iter().map(|&alias| alias.to_owned()).collect();
        Self { name: name.to_owned(), pin, aliases, doubtful: &[], port: None }
    }

    /// How well a name fits, if at all: whether it is only an alias, and then whether it has words to spare.
    pub fn fit(&self, name: &Spelling, own_key: &str, is_simulated: bool) -> Option<(bool, bool)> {
        let is = |known: &str| [&name.whole, &name.core, &name.unnumbered].iter().any(|form| *form == known);
        let is_doubtful = (name.names_panel || !is_simulated) && self.doubtful.iter().any(|known| is(known));
        let is_alias = is_doubtful || self.aliases.iter().any(|known| is(known));
        match (is(own_key), name.names_panel) {
            (false, _) if !is_alias => None,
            (_, true) => Some((false, false)),
            (is_own, false) => Some((!is_own, name.whole != own_key || self.pin == RESET_N)),
        }
    }
}

/// The pins of a panel with these supplies.
pub(crate) fn roles(supplies: &[String], is_dsi: bool) -> Vec<Role> {
    let reset = Role {
        doubtful: &["reset", "rst", "res", "rstn", "nrst", "nreset"],
        ..Role::new("reset_n", RESET_N, &["resx", "resetb", "rstb", "xres", "resetno", "resetnout"])
    };
    let mut roles = vec![
        Role { doubtful: &["sck", "sclk"], ..Role::new("scl", SCL, &["sclin", "scli", "i2cclk", "i2cclock"]) },
        Role::new("sda", SDA, &["sdain", "sdai", "sdat", "i2cdat", "i2cdata"]),
        reset,
    ];
    for ((name, pin), index) in supplies.iter().zip(RAILS).zip(0..) {
        let own = key(name);
        let aliases = [format!("{own}en"), format!("{own}enable"), format!("{own}on"), format!("en{own}")].into();
        roles.push(Role { aliases, port: Some(("railenable", index)), ..Role::new(&name.to_lowercase(), pin, &[]) });
    }
    if is_dsi {
        roles.push(Role { port: Some(("lpp", 0)), ..Role::new("d0p", LP_P, &["dp0"]) });
        roles.push(Role { port: Some(("lpn", 0)), ..Role::new("d0n", LP_N, &["dn0"]) });
    } else {
        roles.push(Role::new(
            "pclk",
            PCLK,
            &["pixclk", "pixelclk", "pixelclock", "dclk", "dotclk", "pclko", "pclkout"],
        ));
        roles.push(Role::new("de", DE, &["den", "dataenable", "dataen", "deo", "deout"]));
        roles.push(Role::new("hsync", HSYNC, &["hs", "hsyncn", "hsynco", "hsyncout"]));
    }
    roles
}
