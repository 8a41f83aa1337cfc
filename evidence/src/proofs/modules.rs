//! Generated Verilog, module by module, so that a proof can leave blocks out or break one.
//!
//! RustHDL gives each instance a module of its own, named by its path: `eyebox_core$control$power`. Paths here leave
//! out the top module's name.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

/// The modules of one design.
#[derive(Clone)]
pub struct Modules {
    top: String,
    /// Each module's text by its name, without the closing `endmodule`.
    texts: BTreeMap<String, String>,
}

impl Modules {
    pub fn split(verilog: &str, top: &str) -> Self {
        let named = |text: &str| {
            let (_, module) = text.split_once("\nmodule ")?;
            Some((module.split_once('(')?.0.trim().to_owned(), format!("module {module}")))
        };
        Self { top: top.to_owned(), texts: verilog.split("endmodule").filter_map(named).collect() }
    }

    /// The block at `path`, as a design of its own.
    pub fn block(&self, path: &str) -> Self {
        Self { top: self.name(path), texts: self.texts.clone() }
    }

    pub fn top(&self) -> &str {
        &self.top
    }

    /// Keeps these blocks and the logic around them. The outputs of all others may be anything in every cycle, so
    /// what holds of the result holds of the design.
    pub fn keeping(mut self, paths: &[&str]) -> Result<Self> {
        let kept: Vec<_> = paths.iter().map(|path| self.name(path)).collect();
        for name in &kept {
            ensure!(self.texts.contains_key(name), "the design has no module {name}");
        }
        let holds = |outer: &str, inner: &str| format!("{inner}$").starts_with(&format!("{outer}$"));
        for (name, text) in &mut self.texts {
            if !kept.iter().any(|kept| holds(kept, name) || holds(name, kept)) {
                *text = ports_of(text);
            }
        }
        Ok(self)
    }

    /// Gives the block at `path` other logic behind the same ports.
    pub fn with_body(mut self, path: &str, body: &str) -> Result<Self> {
        let text = self.text_mut(path)?;
        *text = format!("{}{body}\n", ports_of(text));
        Ok(self)
    }

    /// Puts the stand-in of `memory.sv` in place of the RAM at `path`.
    pub fn with_two_words(self, path: &str, address_bits: u32, width: u32) -> Result<Self> {
        self.with_body(path, &format!("two_words #({address_bits}, {width}) words (.*);"))
    }

    /// Breaks the block at `path`, in which `sound` must stand exactly once.
    pub fn broken(mut self, path: &str, sound: &str, faulty: &str) -> Result<Self> {
        let text = self.text_mut(path)?;
        let count = text.matches(sound).count();
        ensure!(count == 1, "`{sound}` stands {count} times in the block `{path}`; choose another way to break it");
        *text = text.replace(sound, faulty);
        Ok(self)
    }

    /// The top module and those that it instantiates.
    pub fn verilog(&self) -> String {
        let (mut verilog, mut pending) = (String::new(), vec![self.top.as_str()]);
        while let Some(name) = pending.pop() {
            let Some(text) = self.texts.get(name) else { continue };
            verilog += &format!("{text}endmodule\n");
            pending.extend(text.lines().filter_map(|line| line.split_whitespace().next()));
        }
        verilog
    }

    fn name(&self, path: &str) -> String {
        if path.is_empty() { self.top.clone() } else { format!("{}${path}", self.top) }
    }

    fn text_mut(&mut self, path: &str) -> Result<&mut String> {
        let name = self.name(path);
        self.texts.get_mut(&name).with_context(|| format!("the design has no module {name}"))
    }
}

/// A module's header and the declarations of its ports.
fn ports_of(module: &str) -> String {
    let declares =
        |line: &&str| matches!(line.split_whitespace().next(), Some("module" | "input" | "output" | "inout"));
    module.lines().filter(declares).map(|line| line.replace("output reg", "output wire") + "\n").collect()
}
