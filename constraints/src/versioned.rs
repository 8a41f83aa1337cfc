//! The `format` key that opens every board, header and adapter file.

use eyebox_input::{Refusal, TomlFile};
use serde::Deserialize;
use serde::de::DeserializeOwned;

const FORMAT: u32 = 1;

#[derive(Deserialize)]
struct Versioned {
    format: Option<u32>,
}

/// Parses a board, header or adapter file, and gives what it holds to `check`. A refusal names `origin`.
///
/// The version is checked first, so that a newer file is refused for its version and not for its new keys.
pub fn parse_versioned<F: DeserializeOwned, T>(
    origin: &str,
    text: &str,
    check: impl FnOnce(F) -> Result<T, Refusal>,
) -> Result<T, Refusal> {
    let file = TomlFile::parse(origin, text)?;
    let Versioned { format } = file.read()?;
    if let Some(format) = format.filter(|&format| format != FORMAT) {
        return Err(Refusal::new(
            format!("{origin} is in format {format}; this eyebox reads format {FORMAT}"),
            format!("update eyebox, or write the file in format {FORMAT}"),
        ));
    }
    // Where `format` is only misspelt, this says so.
    let contents = file.read()?;
    if format.is_none() {
        let cause = format!("{origin} does not say which format it is in");
        return Err(Refusal::new(cause, format!("start it with `format = {FORMAT}`")));
    }
    check(contents).map_err(|flaw| file.blame(flaw))
}
