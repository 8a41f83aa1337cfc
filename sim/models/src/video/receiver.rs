//! Stores the words of each frame. `sync` and `bt656` say where lines and frames begin and end.

use std::sync::Arc;

use super::bt656::Codes;
use super::sync::Sync;
use super::{Frame, Moment, VideoPins, decode};
use crate::Picture;
use crate::datasheet::Format;

/// Room for a frame on the largest glass that a description may claim.
const MAX_WORDS: u64 = 1 << 25;

/// What a clock edge brought about.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    /// A frame's last line ended; this is the PCLK cycle of its first pixel.
    pub completed: Option<u64>,
    /// The next frame began, so `Raster::previous` is new.
    pub closed: bool,
}

/// The frame being received, the one before it, and the last whole picture.
#[derive(Debug)]
pub(crate) struct Raster {
    pub format: Format,
    /// `None` until the start of a frame has been found.
    pub current: Option<Frame>,
    pub previous: Option<Frame>,
    /// The PCLK cycle at which the last line ended.
    pub last_line_clock: u64,
    /// The last frame that repeated the one before it.
    pub(super) steady: Option<Frame>,
    pub(super) progress: Progress,
    data_seen: u32,
    /// The length of `words`, which is empty until a frame comes.
    capacity: usize,
    words: Vec<u32>,
    /// Words stored, or beyond the end of `words`, words that would have been.
    length: usize,
    line_start: usize,
    pub(super) picture_words: Vec<u32>,
    /// Stands for `picture_words` after a replayed frame.
    pub(super) replayed_words: Option<Arc<[u32]>>,
    pub(super) picture: Option<Frame>,
}

impl Raster {
    pub(super) fn begin_frame(&mut self, now: Moment) {
        self.complete();
        self.words.resize(self.capacity, 0);
        self.open_frame(now);
    }

    pub(super) fn open_frame(&mut self, now: Moment) {
        if let Some(mut frame) = self.current.replace(Frame::new(self.format, now)) {
            frame.end = Some(now);
            frame.data_seen |= self.data_seen;
            if self.previous.as_ref().is_some_and(|before| frame.repeats(before)) {
                self.steady = Some(frame.clone());
            }
            self.previous = Some(frame);
            self.progress.closed = true;
        }
        (self.length, self.line_start, self.data_seen) = (0, 0, 0);
    }

    /// `surplus` words at the end were stored but are no part of the line.
    pub(super) fn end_line(&mut self, now: Moment, field: usize, surplus: usize) {
        self.length = self.length.saturating_sub(surplus).max(self.line_start);
        self.last_line_clock = now.clocks;
        if let Some(frame) = &mut self.current {
            frame.add_line(field, (self.length - self.line_start) as u32);
            frame.picture_clocks = now.clocks - frame.start.clocks;
        }
        self.line_start = self.length;
    }

    /// The last line has ended.
    pub(super) fn complete(&mut self) {
        let Some(frame) = self.current.as_mut().filter(|frame| !frame.complete) else { return };
        frame.complete = true;
        frame.data_seen |= self.data_seen;
        let (width, height) = frame.size();
        if !frame.ragged && width > 0 && height > 0 && self.length <= self.words.len() {
            std::mem::swap(&mut self.words, &mut self.picture_words);
            (self.picture, self.replayed_words) = (Some(frame.clone()), None);
            self.progress.completed = Some(frame.start.clocks);
        }
    }

    #[inline]
    fn store(&mut self, word: u32) {
        if let Some(slot) = self.words.get_mut(self.length) {
            *slot = word;
        }
        self.length += 1;
    }

    /// The newest frame whose last line has been seen.
    pub fn last_complete(&self) -> Option<&Frame> {
        self.current.as_ref().filter(|frame| frame.complete).or(self.previous.as_ref())
    }

    /// The frame before the present one, if it repeated the one before that.
    pub fn steady_previous(&self) -> Option<&Frame> {
        self.previous.as_ref().filter(|last| self.steady.as_ref().is_some_and(|s| s.start.clocks == last.start.clocks))
    }

    fn shown_words(&self) -> &[u32] {
        self.replayed_words.as_deref().unwrap_or(&self.picture_words)
    }

    pub fn samples(&self) -> Option<Picture> {
        Some(decode::samples(self.picture.as_ref()?, self.shown_words()))
    }

    pub fn picture(&self) -> Option<Picture> {
        Some(decode::picture(self.picture.as_ref()?, self.shown_words()))
    }
}

#[derive(Debug)]
pub(crate) struct Receiver {
    pub raster: Raster,
    /// V_Valid: where a frame is expected to end until one has been measured.
    pub valid_lines: u32,
    sync: Sync,
    codes: Codes,
}

impl Receiver {
    pub fn new(glass: (u32, u32), format: Format) -> Self {
        // Two words a pixel, and the start of the timing code that ends the last line.
        let capacity = 2 * (u64::from(glass.0) * u64::from(glass.1)).min(MAX_WORDS) as usize + 4;
        let raster = Raster {
            format,
            current: None,
            previous: None,
            last_line_clock: 0,
            progress: Progress::default(),
            data_seen: 0,
            steady: None,
            capacity,
            words: Vec::new(),
            length: 0,
            line_start: 0,
            picture_words: Vec::new(),
            replayed_words: None,
            picture: None,
        };
        Self { raster, valid_lines: glass.1, sync: Sync::default(), codes: Codes::default() }
    }

    /// Forgets the stream so far, but not its last picture, and looks for the start of a frame.
    pub fn restart(&mut self, format: Format, now: Moment) {
        let raster = &mut self.raster;
        (raster.format, raster.current, raster.previous, raster.last_line_clock) = (format, None, None, now.clocks);
        raster.data_seen = 0;
        (self.sync, self.codes) = (Sync::new(now), Codes::default());
    }

    /// One rising edge of PCLK. Returns whether `take_progress` may have news.
    #[inline]
    pub fn clock(&mut self, now: Moment, pins: VideoPins) -> bool {
        let (boundary, active);
        if self.raster.format == Format::Bt656 {
            boundary = self.codes.shift_in((pins.data >> 8) as u8);
            if boundary {
                self.codes.timing_code(now, &mut self.raster);
            }
            active = self.codes.active && !boundary;
        } else {
            boundary = self.sync.differs(pins);
            if boundary {
                self.sync.edge(now, pins, self.valid_lines, &mut self.raster);
            }
            active = pins.de;
        }
        self.raster.data_seen |= pins.data;
        if active {
            self.raster.store(pins.data);
        }
        boundary
    }

    pub fn take_progress(&mut self) -> Progress {
        std::mem::take(&mut self.raster.progress)
    }
}
