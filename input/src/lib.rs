//! Reads what eyebox's users write, and words the refusals. `docs/files.md` has the rules and the limits.

mod hex;
mod location;
mod names;
mod refusal;
mod text_file;
mod toml_file;

pub use hex::Hex;
pub use location::Location;
pub use names::{find_by_name, nearest, unknown_name};
pub use refusal::Refusal;
pub use text_file::{decode_text, is_space, names_a_file, read_text};
pub use toml_file::{Located, Node, TomlFile, Value, parse_toml};
