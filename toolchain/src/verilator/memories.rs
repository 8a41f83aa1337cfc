//! Lifts the memories' initial values out of the Verilog, so that one library serves whatever they hold.

/// A source's name, and its text with a loop in place of each list of initial values.
pub(super) type Source<'a> = (&'a str, String);

/// What one `initial` block stores, as `shim.cpp` reads it: the number of words, then each one's address and value.
pub(super) type Contents = Vec<u64>;

/// Lifts each `initial` block that does nothing but store numbers in one memory, a word to a line.
///
/// Any other text stays as it is, and is compiled as usual.
pub(super) fn lift<'a>(sources: &[(&'a str, &str)]) -> (Vec<Source<'a>>, Vec<Contents>) {
    let mut memories = Vec::new();
    let sources = sources.iter().map(|&(name, text)| (name, lift_from(text, &mut memories))).collect();
    (sources, memories)
}

fn lift_from(text: &str, memories: &mut Vec<Contents>) -> String {
    let mut lines = text.lines();
    let mut kept = String::new();
    while let Some(line) = lines.next() {
        kept.extend([line, "\n"]);
        let mut rest = lines.clone();
        if line.trim() == "initial begin"
            && let Some((memory, contents)) = stores(&mut rest)
        {
            let entry = |index: &str| format!("$c64(\"eyebox_contents[{}][\", {index}, \"]\")", memories.len());
            let [count, address, value] = ["0", "2 * eyebox_word + 1", "2 * eyebox_word + 2"].map(entry);
            // Stored directly, `$c` would take the memory's width, which may be more than it can have.
            kept += &format!(
                "for (int eyebox_word = 0; eyebox_word < {count}; eyebox_word++) begin\n\
                 automatic bit [63:0] eyebox_value = {value};\n\
                 {memory}[{address}] = eyebox_value;\nend\nend\n"
            );
            memories.push(contents);
            lines = rest;
        }
    }
    kept
}

/// Reads lines such as `mem[8'h2] = 17'b101;`, and the `end` after them.
fn stores<'a>(lines: &mut impl Iterator<Item = &'a str>) -> Option<(&'a str, Contents)> {
    let (mut memory, mut contents) = (None, vec![0]);
    loop {
        let line = lines.next()?.trim();
        if line == "end" {
            return Some((memory?, contents));
        }
        let (name, rest) = line.strip_suffix(';')?.split_once('[')?;
        let (address, value) = rest.split_once("] = ")?;
        if name != *memory.get_or_insert(name) || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return None;
        }
        contents.extend([number(address)?, number(value)?]);
        contents[0] += 1;
    }
}

/// An unsigned binary or hexadecimal literal that fits its stated width, and 64 bits.
fn number(literal: &str) -> Option<u64> {
    let (width, digits) = literal.split_once('\'')?;
    let value = match digits.split_at_checked(1)? {
        ("b", digits) => u64::from_str_radix(digits, 2),
        ("h", digits) => u64::from_str_radix(digits, 16),
        _ => return None,
    };
    let width: u32 = width.parse().ok()?;
    value.ok().filter(|value| u64::BITS - value.leading_zeros() <= width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_lists_of_numbers_are_lifted() {
        let block = |body: &str| format!("initial begin\n{body}\nend\n");
        let lifted = |body| lift(&[("a.v", &block(body))]);
        assert_eq!(lifted("rom[2'b11] = 8'hab;\nrom[2'h0] = 3'b101;").1, [[2, 3, 0xAB, 0, 5]]);
        for body in [
            "q = 1'b0;",
            "rom[1'b0] = 8'hxx;",
            "rom[1'b0] = 8'sh80;",
            "rom[1'b0] = 4'h1f;",
            "rom[1'b0] = 72'h10000000000000000;",
            "rom[1'b0] = 8'h1 + 8'h1;",
            "rom[1'b0] = 8'h1;\nram[1'b0] = 8'h1;",
            "if (on) rom[1'b0] = 8'h1;",
        ] {
            assert_eq!(lifted(body), (vec![("a.v", block(body))], vec![]));
        }
    }
}
