//! A board file, or an adapter file, up to the pins.
#![no_main]

use std::sync::LazyLock;

use eyebox_boards::{Adapter, Board, Interface, Target};
use eyebox_input::decode_text;

static ULX3S: LazyLock<Board> = LazyLock::new(|| Board::named("ulx3s-85f").unwrap());

const BT656: Interface = Interface {
    video_hz: 27_000_000,
    data_lines: 0xFF00,
    separate_syncs: false,
    rails: 2,
    sample_on_falling_edge: false,
    setup_ns: 4.0,
    hold_ns: 1.5,
    duty_percent: (45.0, 55.0),
    dpi: None,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = decode_text(bytes);
    let with_adapter = |_| Adapter::parse("mine.toml", &text).map(|adapter| ULX3S.clone().with_adapter(adapter));
    if let Ok(board) = Board::parse("mine.toml", &text).or_else(with_adapter) {
        Target::new(&board, &BT656).ok();
    }
});
