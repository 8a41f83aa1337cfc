//! What a board sends: frames, and what they carry.
#![no_main]

use eyebox_firmware::protocol::{Decoder, Status};
use eyebox_firmware::{Description, Upload, upload};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut decoder = Decoder::default();
    let replies = Vec::from_iter(bytes.iter().filter_map(|&byte| decoder.push(byte)));
    // Few inputs get past a frame's checksum, so the bytes also stand for a reply's data.
    for data in replies.iter().map(|reply| &reply.data[..]).chain([bytes]) {
        Status::decode(data);
        Upload::settings(data).ok();
        upload::receipt(0, data);
        Description::decode(data).and_then(|description| description.plan()).ok();
    }
});
