//! The `mutants` command.

#[derive(clap::Args)]
pub struct Mutants {}

impl Mutants {
    pub fn run(&self) -> anyhow::Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
