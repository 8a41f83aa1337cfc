//! The walk to a picture file's end marker.
#![no_main]

use image::ImageFormat;

#[path = "../../src/picture/ending.rs"]
mod ending;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for kind in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif] {
        if ending::find(&mut &*bytes, kind).is_ok() {
            assert!(ending::find(&mut &[bytes, b"more"].concat()[..], kind).is_ok(), "what follows the end matters");
        }
    }
});
