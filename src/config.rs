//! `--config FILE.toml`: the options that describe a design, as a file. `docs/commands.md` has its keys.

use std::path::Path;

use eyebox_input::{Hex, Location, Node, Refusal, TomlFile, Value, find_by_name, names_a_file, read_text};
use eyebox_panels::{INIT_SCRIPT, Source, names_a_script};

/// The version of the file that this eyebox reads, and that a file without `version` has.
const VERSION: &str = "1";
/// The keys whose values are names, which planning or loading checks.
const NAMING_KEYS: [&str; 5] = ["panel", "mode", "format", "source", "board"];

/// What a config file says. Each text is as it would be typed after the flag.
#[derive(Debug, Default, PartialEq)]
pub struct Config {
    /// `--panel`. A file's path is from the config file's folder.
    pub panel: Option<String>,
    /// `--mode`.
    pub mode: Option<String>,
    /// `--format`.
    pub format: Option<String>,
    /// `--source`. A picture's path is from the config file's folder.
    pub source: Option<String>,
    /// `--board`. A file's path is from the config file's folder.
    pub board: Option<String>,
    /// `--adapter`, likewise.
    pub adapter: Option<String>,
    /// Each `--set`, in the file's order. An init script's path is from the config file's folder.
    pub settings: Vec<(String, String)>,
    /// Where its names stand.
    pub lines: Lines,
}

/// The line of each word of a config file that only planning can check.
#[derive(Debug, Default, PartialEq)]
pub struct Lines(Vec<(String, Location)>);

impl Lines {
    /// Leaves out the words that were also given as flags, where the mistake may then be.
    pub fn forget<'a>(&mut self, flags: impl Iterator<Item = &'a String>) {
        for flag in flags {
            self.0.retain(|(word, _)| !word.eq_ignore_ascii_case(flag.trim()));
        }
    }

    /// `refusal`, with the line of the word that it is about. The last value of a setting is the one in force.
    pub fn blame(&self, refusal: Refusal) -> Refusal {
        // `pattern:bars` holds the pattern's name.
        let holds = |word: &str| refusal.is_about(word) || word.split(':').any(|part| refusal.is_about(part));
        match self.0.iter().rfind(|(word, _)| holds(word)) {
            Some((_, at)) => at.blame(refusal),
            None => refusal,
        }
    }
}

impl Config {
    /// Reads and checks the file's form. Planning checks its values.
    pub fn read(path: &Path) -> Result<Self, Refusal> {
        let mut config = Self::parse(&path.display().to_string(), &read_text("config file", path)?)?;
        for name in [&mut config.panel, &mut config.board, &mut config.adapter]
            .into_iter()
            .flatten()
            .filter(|name| names_a_file(name))
        {
            *name = path.with_file_name("").join(&name).display().to_string();
        }
        if let Some(picture) = config.source.as_deref().and_then(Source::image_path) {
            config.source = Some(format!("image:{}", path.with_file_name("").join(picture).display()));
        }
        for (key, script) in &mut config.settings {
            if key.trim().eq_ignore_ascii_case(INIT_SCRIPT) && names_a_script(script) {
                *script = path.with_file_name("").join(script.trim()).display().to_string();
            }
        }
        Ok(config)
    }

    /// The same for a file's text, with its paths as they stand.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        let file = TomlFile::parse(origin, text)?;
        // A newer file is refused for its version, and not for one of its new keys.
        if let Some(node) = file.root().get("version") {
            let version = text_of(node)?;
            if version != VERSION {
                let cause = format!("the file is of version {version}; this eyebox reads version {VERSION}");
                return Err(refuse(node, cause, "use the eyebox that the file was written for"));
            }
        }
        let (mut config, mut version) = (Self::default(), None);
        for node in file.root().children() {
            let slots = [
                ("version", Some(&mut version)),
                ("panel", Some(&mut config.panel)),
                ("mode", Some(&mut config.mode)),
                ("format", Some(&mut config.format)),
                ("source", Some(&mut config.source)),
                ("board", Some(&mut config.board)),
                ("adapter", Some(&mut config.adapter)),
                ("set", None),
            ];
            let slot = find_by_name("key", &node.key, slots).map_err(|unknown| {
                refuse(node, unknown.cause(), &format!("{}; settings go under [set]", unknown.help()))
            })?;
            match slot {
                Some(slot) => *slot = Some(text_of(node)?),
                None => config.add_settings(node)?,
            }
            if NAMING_KEYS.iter().any(|key| key.eq_ignore_ascii_case(&node.key)) {
                config.lines.0.push((text_of(node)?, node.at.clone()));
            }
        }
        Ok(config)
    }

    /// A table of settings, or a list of `"KEY=VALUE"`.
    fn add_settings(&mut self, set: &Node) -> Result<(), Refusal> {
        const FORM: &str = "write [set], then a line such as brightness = 300 for each setting";
        match &set.value {
            Value::Table(_) => self.add_table("", set),
            Value::List(items) => items.iter().try_for_each(|item| {
                let text = text_of(item)?;
                let (key, value) =
                    text.split_once('=').ok_or_else(|| refuse(item, "this is not \"KEY=VALUE\"", FORM))?;
                self.add(key.trim().to_owned(), value.trim().to_owned(), item);
                Ok(())
            }),
            _ => Err(refuse(set, "`set` is neither a table nor a list", FORM)),
        }
    }

    /// TOML reads `register.A8` as a table within a table.
    fn add_table(&mut self, prefix: &str, table: &Node) -> Result<(), Refusal> {
        for node in table.children() {
            let key = format!("{prefix}{}", node.key);
            match node.value {
                Value::Table(_) => self.add_table(&format!("{key}."), node)?,
                // On the command line a register's value is hexadecimal, but TOML's bare numbers are decimal.
                _ if key.to_lowercase().starts_with("register.") && has_decimal(node) => {
                    let help = "write a register's value in hexadecimal, as 0x1F or 1FH";
                    return Err(refuse(node, format!("{key} is not a hexadecimal number"), help));
                }
                _ => self.add(key, text_of(node)?, node),
            }
        }
        Ok(())
    }

    fn add(&mut self, key: String, value: String, node: &Node) {
        self.lines.0.push((key.clone(), node.at.clone()));
        self.settings.push((key, value));
    }
}

fn has_decimal(node: &Node) -> bool {
    match &node.value {
        Value::Number(_, spelling) => Hex::marked(spelling).is_none(),
        _ => node.children().iter().any(has_decimal),
    }
}

/// A number keeps its spelling, so that `0x55` stays hexadecimal.
fn text_of(node: &Node) -> Result<String, Refusal> {
    match &node.value {
        Value::Text(text) | Value::Number(_, text) => Ok(text.clone()),
        Value::Switch(on) => Ok(if *on { "on" } else { "off" }.to_owned()),
        Value::List(items) => Ok(items.iter().map(text_of).collect::<Result<Vec<_>, _>>()?.join(",")),
        _ => Err(refuse(node, "a table cannot stand here", "write the value in quotes, as on the command line")),
    }
}

fn refuse(node: &Node, cause: impl Into<String>, help: &str) -> Refusal {
    node.at.blame(Refusal::new(cause, help))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(text: &str) -> String {
        let config = Config::parse("a.toml", text).unwrap();
        config.settings.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn values_read_as_they_would_on_the_command_line() {
        let table = "[SET]\nshift = [-3, 2]\ni2c-address = 0x55\nstretch = true\ncontrast = 1.25\n\
                     register.A8 = 0x2F\n'register.C3' = ' 70H '";
        assert_eq!(
            settings(table),
            "shift=-3,2 i2c-address=0x55 stretch=on contrast=1.25 register.A8=0x2F register.C3=70H"
        );
        assert_eq!(settings("set = ['flip=h', 'shift=1,2']"), "flip=h shift=1,2");
    }

    #[test]
    fn an_init_script_is_found_from_the_folder_of_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.toml");
        std::fs::write(&path, "set = ['init-script=Init.txt', 'init-script=none']").unwrap();
        let scripts = Vec::from_iter(Config::read(&path).unwrap().settings.into_iter().map(|(_, script)| script));
        assert_eq!(scripts, [folder.path().join("Init.txt").to_str().unwrap(), "none"]);
    }

    #[test]
    fn a_mistake_is_refused_with_its_line() {
        for (text, expected) in [
            ("mode = 'x'\npannel = 'y'", "a.toml, line 2: unknown key `pannel`\n  help: the nearest is `panel`"),
            ("added-later = 1\nversion = 2", "a.toml, line 2: the file is of version 2"),
            ("mode = 'x'\nMode = 'y'", "a.toml, line 2: duplicate key"),
            ("[set]\n\nregister.A8 = 20", "a.toml, line 3: register.A8 is not a hexadecimal number"),
            ("[set]\nregister.5100 = [0xFF, 10]", "a.toml, line 2: register.5100 is not a hexadecimal number"),
            ("set = ['flip']", "a.toml, line 1: this is not \"KEY=VALUE\""),
            ("set = 3", "a.toml, line 1: `set` is neither"),
            ("[panel]\nname = 'x'", "a.toml, line 1: a table cannot stand here"),
        ] {
            let refusal = Config::parse("a.toml", text).unwrap_err().to_string();
            assert!(refusal.starts_with(expected), "{refusal}");
        }
    }
}
