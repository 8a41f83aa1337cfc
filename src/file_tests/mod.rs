//! Users' files, retyped, misspelt and damaged, through all that eyebox does before it runs a tool.
//!
//! `docs/files.md` says how to run more cases than these seeded samples.

mod absurd;
mod damaged;
mod misspelt;
mod retyped;
mod samples;
mod whole_path;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give others.
fn seeded(cases: u32) -> Config {
    let (usual, is_set) = (Config::default(), |name| std::env::var_os(name).is_some());
    Config {
        cases: if is_set("PROPTEST_CASES") { usual.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { usual.rng_seed } else { RngSeed::Fixed(1) },
        failure_persistence: None,
        ..usual
    }
}
