//! Takes commands and files from a page of the manual.

use std::process::Command;

use crate::support::Desk;

/// The page's code blocks in `language`.
pub fn blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// A command of the page, for a shell in which `eyebox` is the binary under test.
pub fn typed(desk: &Desk, command: &str) -> Command {
    let mut shell = desk.command("sh", "-c");
    shell.arg(format!("eyebox() {{ \"$0\" \"$@\"; }}\n{command}")).arg(env!("CARGO_BIN_EXE_eyebox"));
    shell
}
