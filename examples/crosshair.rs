//! A design of your own on eyebox's blocks: a crosshair that other logic can move.
//!
//! `cargo run --example crosshair -- PANEL` prints it as Verilog, at that panel's own mode. It makes only the video;
//! powering the panel up and configuring it is the job of the core.

use std::process::ExitCode;

use eyebox::rust_hdl::prelude::*;
use eyebox::{Design, Error, Request, TimingGenerator, verilog};

/// A column or a line of the picture, from 0 at the top left.
type Coordinate = Bits<12>;

/// One vertical and one horizontal line, each a pixel wide. `lit` is in step with `de` and the syncs.
#[derive(LogicBlock)]
struct Crosshair {
    /// One pixel a cycle.
    pub clock: Signal<In, Clock>,
    /// Where the lines cross. Change these during `vsync`.
    pub aim_x: Signal<In, Coordinate>,
    pub aim_y: Signal<In, Coordinate>,
    pub de: Signal<Out, Bit>,
    pub hsync: Signal<Out, Bit>,
    pub vsync: Signal<Out, Bit>,
    /// 1 in each pixel of the crosshair.
    pub lit: Signal<Out, Bit>,

    timing: TimingGenerator,
    x: DFF<Coordinate>,
    y: DFF<Coordinate>,
}

impl Crosshair {
    fn new(design: &Design) -> Self {
        Self {
            clock: Default::default(),
            aim_x: Default::default(),
            aim_y: Default::default(),
            de: Default::default(),
            hsync: Default::default(),
            vsync: Default::default(),
            lit: Default::default(),
            timing: TimingGenerator::new(design.horizontal(), design.vertical()),
            x: Default::default(),
            y: Default::default(),
        }
    }
}

impl Logic for Crosshair {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, x, y);
        self.timing.clock.next = self.clock.val();
        self.timing.run.next = true;

        if self.timing.de.val() {
            self.x.d.next = self.x.q.val() + 1;
        }
        if self.timing.last_pixel.val() {
            self.x.d.next = 0.into();
            self.y.d.next = self.y.q.val() + 1;
            if self.timing.last_line.val() {
                self.y.d.next = 0.into();
            }
        }

        self.de.next = self.timing.de.val();
        self.hsync.next = self.timing.hsync.val();
        self.vsync.next = self.timing.vsync.val();
        self.lit.next =
            self.timing.de.val() & ((self.x.q.val() == self.aim_x.val()) | (self.y.q.val() == self.aim_y.val()));
    }
}

fn crosshair_for(panel: &str) -> Result<Crosshair, Error> {
    Ok(Crosshair::new(&Request::new(panel)?.design()?))
}

fn main() -> ExitCode {
    match crosshair_for(&std::env::args().nth(1).unwrap_or("gz061pbc01".into())) {
        Ok(crosshair) => {
            print!("{}", verilog(crosshair, "crosshair"));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// VESA DMT's 800x600 at 60 Hz, which is this panel's own mode.
    const PANEL: &str = "dsb-2270-s000";
    const WIDTH: usize = 800;
    const HEIGHT: usize = 600;
    const FRAME_CYCLES: usize = 1056 * 628;
    const HSYNC_CYCLES: usize = 128 * 628;
    const VSYNC_CYCLES: usize = 1056 * 4;

    fn tick(crosshair: &mut Crosshair) {
        for level in [true, false] {
            crosshair.clock.next = level.into();
            assert!(simulate(crosshair, 100), "the logic does not settle");
        }
    }

    #[test]
    fn each_frame_has_vesa_timing_and_the_cross_where_it_was_aimed() {
        let mut crosshair = crosshair_for(PANEL).unwrap();
        assert!(simulate(&mut crosshair, 100));
        for (aim_x, aim_y) in [(123, 45), (WIDTH - 1, 0)] {
            crosshair.aim_x.next = aim_x.to_bits();
            crosshair.aim_y.next = aim_y.to_bits();
            let (mut pixels, mut hsync, mut vsync) = (0, 0, 0);
            for _ in 0..FRAME_CYCLES {
                tick(&mut crosshair);
                let (x, y, de) = (pixels % WIDTH, pixels / WIDTH, crosshair.de.val());
                assert_eq!(crosshair.lit.val(), de && (x == aim_x || y == aim_y), "at {x}, {y}");
                pixels += usize::from(de);
                hsync += usize::from(crosshair.hsync.val());
                vsync += usize::from(crosshair.vsync.val());
            }
            assert_eq!((pixels, hsync, vsync), (WIDTH * HEIGHT, HSYNC_CYCLES, VSYNC_CYCLES));
        }
    }

    #[test]
    fn the_verilog_holds_the_design_and_our_block() {
        let text = verilog(crosshair_for(PANEL).unwrap(), "crosshair");
        assert!(text.contains("module crosshair(") && text.contains("module crosshair$timing("), "{text}");
    }
}
