//! Files with bytes changed, lost or repeated.

use std::fs;
use std::io::Cursor;

use eyebox_input::decode_text;
use image::{ImageFormat, Rgb, RgbImage};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::samples::SAMPLES;
use super::{seeded, whole_path};
use crate::picture;

const SCRIPT: &[u8] = b"regw 0xF0 0xAA 0x13 // a\nmipi.write 0x39 0xB0 0x00 0x54; delay(20);\n/* b */ B100H 01H\n";

/// A place, how many bytes go there, and what comes in their stead.
type Damage = Vec<(Index, usize, Vec<u8>)>;

fn damage() -> impl Strategy<Value = Damage> {
    let byte = prop_oneof![any::<u8>(), select(b"\0\xFF\n\"'\\#[]{}=,.;/*-09Hx".to_vec())];
    prop::collection::vec(
        (any::<Index>(), select(&[0, 1, 1, 2, 4, 40, 1 << 20]), prop::collection::vec(byte, 0..5)),
        1..4,
    )
}

fn damaged(good: &[u8], damage: Damage) -> Vec<u8> {
    let mut bytes = good.to_vec();
    for (place, lost, new) in damage {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + lost), new);
    }
    bytes
}

fn good_picture(kind: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    RgbImage::from_fn(9, 7, |x, y| Rgb([x as u8 * 28, y as u8 * 36, 99])).write_to(&mut file, kind).unwrap();
    file.into_inner()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_toml_file_is_read_or_refused_by_name(which: Index, damage in damage()) {
        let sample = which.get(&SAMPLES);
        if let Err(refusal) = whole_path::meaning(sample.kind, &decode_text(&damaged(sample.text.as_bytes(), damage))) {
            let is_named = refusal.cause().starts_with(whole_path::ORIGIN);
            // A config file's values are planned with, as flags are.
            prop_assert!(is_named || sample.name == "config", "{refusal}");
        }
    }

    #[test]
    fn an_init_script_is_read_or_refused_by_name(damage in damage()) {
        if let Err(refusal) = whole_path::with_init_script(&decode_text(&damaged(SCRIPT, damage))) {
            prop_assert!(refusal.cause().starts_with("init.txt"), "{refusal}");
        }
    }

    #[test]
    fn a_picture_is_read_or_refused_by_name(
        kind in select(&[ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Gif]),
        damage in damage(),
    ) {
        let file = tempfile::NamedTempFile::with_prefix("picture").unwrap();
        fs::write(&file, damaged(&good_picture(kind), damage)).unwrap();
        match picture::decode(file.path()) {
            Ok(decoded) => prop_assert!(!decoded.rgb.is_empty()),
            Err(refusal) => prop_assert!(refusal.cause().contains(file.path().to_str().unwrap()), "{refusal}"),
        }
    }
}

#[test]
fn a_small_picture_cannot_claim_much_memory() {
    // A GIF of one pixel, whose frame has 10,000 by 10,000.
    let gif = b"GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xFF\xFF\xFF,\0\0\0\0\x10\x27\x10\x27\0\x02\x02D\x01\0;";
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, gif).unwrap();
    let refusal = picture::decode(file.path()).err().unwrap();
    assert!(refusal.cause().contains("is too large; the limit is"), "{refusal}");
}
