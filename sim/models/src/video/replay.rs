//! Recording a frame of the parallel port, and receiving it again without its pixels' clocks.

use std::sync::Arc;

use super::{Frame, Moment, Receiver};
use crate::datasheet::Format;

#[derive(Debug)]
pub(crate) struct Recording {
    frame: Frame,
    words: Arc<[u32]>,
    pub frame_ps: u64,
    pub clocks: u64,
    /// From the first pixel to the end of the last line.
    pub picture_clocks: u64,
}

impl Receiver {
    pub fn recording(&self) -> Option<Recording> {
        let raster = &self.raster;
        let (frame, picture) = (raster.steady.as_ref()?, raster.picture.as_ref()?);
        let (frame_ps, clocks) = (frame.period_ps()?, frame.clocks()?);
        if (picture.lines, picture.line_words) != (frame.lines, frame.line_words) || frame_ps / 2 < clocks {
            return None;
        }
        let length = (frame.lines[0] as usize + frame.lines[1] as usize) * frame.line_words as usize;
        let words = match &raster.replayed_words {
            Some(words) => words.clone(),
            None => raster.picture_words.get(..length)?.into(),
        };
        Some(Recording { frame: frame.clone(), words, frame_ps, clocks, picture_clocks: frame.picture_clocks })
    }

    /// Video with DE has no timing codes, and BT.656 has no DE.
    pub fn finds(&self, recording: &Recording) -> bool {
        (self.raster.format == Format::Bt656) == (recording.frame.format == Format::Bt656)
    }

    /// Drops the frame that a change between pins and replay cuts short.
    pub fn interrupt(&mut self, now: Moment) {
        let previous = self.raster.previous.take();
        self.restart(self.raster.format, now);
        self.raster.previous = previous;
    }

    pub fn replay_begin(&mut self, recording: &Recording, now: Moment) {
        self.show(recording);
        self.raster.open_frame(now);
    }

    /// As at the pins, a frame with fewer lines than expected is whole only once the next begins.
    pub fn replay_complete(&mut self, recording: &Recording, now: Moment) {
        self.raster.last_line_clock = now.clocks;
        let expected = self.raster.previous.as_ref().map_or(self.valid_lines, |frame| frame.lines[0]);
        if self.raster.format == Format::Bt656 || expected <= recording.frame.lines[0] {
            self.show(recording);
        }
    }

    fn show(&mut self, recording: &Recording) {
        let raster = &mut self.raster;
        let Some(frame) = raster.current.as_mut().filter(|frame| !frame.complete) else { return };
        *frame = Frame { format: raster.format, start: frame.start, end: None, ..recording.frame.clone() };
        if frame.size().0 > 0 {
            (raster.picture, raster.replayed_words) = (Some(frame.clone()), Some(recording.words.clone()));
            raster.progress.completed = Some(frame.start.clocks);
        }
    }
}
