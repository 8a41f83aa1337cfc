//! A file means the same however it is typed and saved.

use eyebox_input::{Hex, decode_text};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use toml::Value;

use super::samples::{Kind, SAMPLES};
use super::seeded;
use super::whole_path::{meaning, with_init_script};

/// Their texts are for people, and keep their letter case.
const PROSE: [&str; 13] = [
    "title",
    "summary",
    "question",
    "assumed",
    "warning",
    "others",
    "notes",
    "part",
    "programmer",
    "how",
    "shared-with",
    "driven-by",
    "registers",
];
/// It stands for the text of a comment until the file is saved.
const REMARK: char = '\u{E000}';
/// "Brightness" in GBK, and characters whose second bytes are `\`, `]` and `{`.
const GBK: &[u8] = b"\xC1\xC1\xB6\xC8\x95\\\x95]\x95{\x95\\";

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Utf8,
    Utf8Marked,
    Utf16Le,
    Utf16BeUnmarked,
    Gbk,
}

/// Makes each choice from the next of its bytes. All zeros give the plain spelling.
struct Typist<'a>(std::iter::Cycle<std::slice::Iter<'a, u8>>);

impl Typist<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[usize::from(*self.0.next().unwrap()) % choices.len()].clone()
    }

    fn gap(&mut self) -> &'static str {
        self.pick(&["", "", " ", "\t ", "\u{A0}", "\u{3000}"])
    }

    fn case(&mut self, text: &str) -> String {
        self.pick(&[text.to_owned(), text.to_ascii_uppercase(), text.to_ascii_lowercase()])
    }

    fn hex(&mut self, digits: &str) -> String {
        let spelt = self.pick(&[format!("{digits}H"), format!("0x{digits}")]);
        self.case(&spelt)
    }

    fn name(&mut self, text: &str) -> String {
        let (register, bits) = text.split_at(text.find('[').unwrap_or(text.len()));
        match register.strip_suffix('H').filter(|_| Hex::marked(register).is_some()) {
            Some(digits) => self.hex(digits) + bits,
            None => self.case(text),
        }
    }

    fn quoted(&mut self, text: &str) -> String {
        let start = if text.starts_with('\n') { "" } else { self.gap() };
        format!("\"{start}{}{}\"", text.replace('"', "\\\"").replace('\n', "\\n"), self.gap())
    }

    fn entry(&mut self, key: &str, value: &Value, is_prose: bool, numbers_in_hex: bool) -> String {
        let name = if key.contains(' ') { key.to_owned() } else { self.name(key) };
        let is_bare = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter));
        let name = if is_bare && self.pick(&[true, true, false]) { name } else { self.quoted(&name) };
        let value = self.value(value, is_prose || PROSE.contains(&key), numbers_in_hex);
        format!("{}{name}{}={}{value}{}", self.gap(), self.gap(), self.gap(), self.gap())
    }

    fn value(&mut self, value: &Value, is_prose: bool, numbers_in_hex: bool) -> String {
        match value {
            Value::String(text) if is_prose => self.quoted(text),
            Value::String(text) => {
                let name = self.name(text);
                if Hex::marked(&name).is_some() && self.pick(&[false, true]) { name } else { self.quoted(&name) }
            }
            Value::Integer(number @ 0..) if numbers_in_hex && self.pick(&[false, true]) => {
                self.hex(&format!("{number:X}"))
            }
            Value::Boolean(on) => self.case(&on.to_string()),
            Value::Array(items) => {
                let mut item = |item| self.value(item, is_prose, numbers_in_hex) + self.pick(&[",", ", # \u{E000}\n"]);
                format!("[{}]", String::from_iter(items.iter().map(&mut item)))
            }
            Value::Table(table) => {
                let entries = table.iter().map(|(key, value)| self.entry(key, value, is_prose, numbers_in_hex));
                format!("{{{}}}", Vec::from_iter(entries).join(","))
            }
            other => other.to_string(),
        }
    }
}

fn save(text: &str, encoding: Encoding, line_end: &str) -> Vec<u8> {
    let text = text.replace('\n', line_end);
    let unicode = text.replace(REMARK, "亮度 °C");
    match encoding {
        Encoding::Utf8 => unicode.into_bytes(),
        Encoding::Utf8Marked => format!("\u{FEFF}{unicode}").into_bytes(),
        Encoding::Utf16Le => format!("\u{FEFF}{unicode}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16BeUnmarked => unicode.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Gbk => Vec::from_iter(text.split(REMARK).map(str::as_bytes)).join(GBK),
    }
}

fn savings() -> impl Strategy<Value = (Encoding, &'static str)> {
    use Encoding::*;
    (select(&[Utf8, Utf8Marked, Utf16Le, Utf16BeUnmarked, Gbk]), select(&["\n", "\r\n", "\r"]))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_toml_file_means_the_same(which: Index, choices in prop::collection::vec(any::<u8>(), 97), (encoding, line_end) in savings()) {
        let sample = which.get(&SAMPLES);
        let (mut typist, table) = (Typist(choices.iter().cycle()), sample.table());
        // A config file's numbers are as on the command line, where only counts may be hexadecimal.
        let line = |(key, value): (&String, &Value)| typist.entry(key, value, false, sample.kind != Kind::Config) + "# \u{E000}\n";
        let text = format!("# {REMARK}\n{}", String::from_iter(table.iter().map(line)));
        let retyped = meaning(sample.kind, &decode_text(&save(&text, encoding, line_end)));
        let (retyped, plain) = (retyped.unwrap_or_else(|refusal| refusal.to_string()), meaning(sample.kind, &sample.text).unwrap());
        let first_difference = retyped.split(", ").zip(plain.split(", ")).find(|(one, other)| one != other);
        prop_assert!(retyped == plain, "{first_difference:?}\n{text}");
    }

    #[test]
    fn an_init_script_means_the_same(choices in prop::collection::vec(any::<u8>(), 31), (encoding, line_end) in savings()) {
        const PLAIN: &str = "regw F0H AAH 13H\nmipi.write 39H B0H 00H 54H\ndelay 14H\nB100H 01H\nregw 35H 00H";
        let mut typist = Typist(choices.iter().cycle());
        let mut text = String::from(" ");
        for line in PLAIN.lines() {
            text.extend(line.split(' ').map(|word| format!("{}{} ", typist.gap(), typist.name(word))));
            text += typist.pick(&["\n", "// \u{E000}\n", "/* \u{E000}*/\n", "; \u{E000}\n", "#\u{E000}\n"]);
        }
        let retyped = with_init_script(&decode_text(&save(&text, encoding, line_end))).map(|plan| plan.sequence);
        prop_assert!(retyped == Ok(with_init_script(PLAIN).unwrap().sequence), "{:?}\n{text}", retyped.err());
    }
}
