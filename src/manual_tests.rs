//! What holds for every page of the manual. `tests/cli/manual.rs` runs the guides.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Parser;
use eyebox_firmware::Fault;
use pulldown_cmark::{Event, Options, Tag, TagEnd};

use crate::Cli;

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.is_file()).chain([root.join("README.md")]).collect()
}

#[derive(Default)]
struct Page {
    code: String,
    links: Vec<String>,
    /// As GitHub makes them from the headings.
    anchors: Vec<String>,
}

fn read(path: &Path) -> Page {
    let (text, mut page, mut words) = (fs::read_to_string(path).unwrap(), Page::default(), String::new());
    for event in pulldown_cmark::Parser::new_ext(&text, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Heading { .. } | Tag::CodeBlock(_)) => words.clear(),
            Event::Start(Tag::Link { dest_url, .. }) => page.links.push(dest_url.to_string()),
            Event::Text(part) | Event::Code(part) => words += &part,
            Event::End(TagEnd::CodeBlock) => page.code += &words,
            Event::End(TagEnd::Heading(_)) => {
                words.retain(|letter| letter.is_alphanumeric() || " -_".contains(letter));
                page.anchors.push(words.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    page
}

#[test]
fn every_command_that_is_shown_parses() {
    let code = String::from_iter(pages().iter().map(|path| read(path).code)).replace("\\\n", "");
    let lines = code.lines().map(|line| line.trim_start_matches("$ ")).filter(|line| line.starts_with("eyebox "));
    let commands = Vec::from_iter(lines.filter(|line| !line.starts_with("eyebox =")));
    assert!(commands.len() > 40);
    for line in commands {
        let words = shlex::split(line).unwrap().into_iter().take_while(|word| word != ">");
        Cli::try_parse_from(words).map(drop).unwrap_or_else(|error| panic!("{line}\n{error}"));
    }
}

#[test]
fn every_link_leads_somewhere_and_the_readme_lists_every_page() {
    let mut broken = Vec::new();
    for path in pages() {
        for link in read(&path).links.into_iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            if !target.exists() || !anchor.is_empty() && !read(&target).anchors.iter().any(|known| known == anchor) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
    let mut pages = pages();
    let listed = read(&pages.pop().unwrap()).links;
    pages.retain(|page| !listed.iter().any(|link| page.ends_with(link)));
    assert!(pages.is_empty(), "{pages:?}");
}

#[test]
fn every_fault_has_its_row() {
    for fault in Fault::ALL {
        let row = format!("| {} | `{}` |", fault.code(), fault.name());
        assert!(include_str!("../docs/troubleshooting.md").contains(&row), "{row}");
    }
}
