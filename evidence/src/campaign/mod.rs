//! The `campaign` command.

#[derive(clap::Args)]
pub struct Campaign {}

impl Campaign {
    pub fn run(&self) -> anyhow::Result<()> {
        anyhow::bail!("this command is not built yet")
    }
}
