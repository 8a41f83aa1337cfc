//! The `proofs` command.

#[derive(clap::Args)]
pub struct Proofs {}

impl Proofs {
    pub fn run(&self) -> anyhow::Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
