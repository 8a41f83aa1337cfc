//! A config file. Its small size also makes this the fastest way into the TOML reader.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/config.rs"]
mod config;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(refusal) = config::Config::parse("mine.toml", &eyebox_input::decode_text(bytes)) {
        assert!(refusal.cause().starts_with("mine.toml, line "), "{refusal}");
    }
});
