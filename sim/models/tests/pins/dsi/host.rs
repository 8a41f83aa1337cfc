//! A driver for the DSI panels: supplies, reset, bit-banged I2C and a transmitter.

use eyebox_models::{DsiControlPins, DsiDatasheet, DsiOptions, DsiPanel, PanelModel, Violation};

use super::packets::{Raster, TINY, dcs};
use super::transmitter::{CLOCK, Drive, Transmitter};
use crate::bench::MS;
use crate::rules::Judged;
use crate::video::assert_picture;

/// GZ065PKC01's table 7, as printed.
#[rustfmt::skip]
pub const TABLE_7: &[(u16, u8)] = &[
    (0x6C00, 0x00), (0x6900, 0x08), (0x6901, 0x00), (0x6800, 0x03), (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00),
    (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x10), (0x6901, 0x00), (0x6800, 0x07), (0x6801, 0x00), (0x6802, 0x00),
    (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x10), (0x6901, 0x03), (0x6800, 0x0F), (0x6801, 0x00),
    (0x6802, 0x00), (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x14), (0x6901, 0x03), (0x6800, 0x02),
    (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x00), (0x6901, 0x04),
    (0x6800, 0x01), (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x04),
    (0x6901, 0x04), (0x6800, 0x00), (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00),
    (0x6900, 0x08), (0x6901, 0x04), (0x6800, 0x11), (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00), (0x6C00, 0x70),
    (0x6C00, 0x00), (0x6900, 0x04), (0x6901, 0x00), (0x6800, 0x00), (0x6801, 0x00), (0x6802, 0x00), (0x6803, 0x00),
    (0x6C00, 0x70), (0x6C00, 0x00), (0x6900, 0x04), (0x6901, 0x00), (0x6800, 0x01), (0x6801, 0x00), (0x6802, 0x00),
    (0x6803, 0x00), (0x6C00, 0x70), (0x6C00, 0x00), (0x7D02, 0xC0), (0x7E03, 0x01), (0x6F00, 0x30), (0x7402, 0x0D),
    (0x9F00, 0x43),
];

/// GDOJ049FHP's section 9.3 as printed, for the left eye and the right: original, Y, X, and X and Y.
pub const FLIPS: [[&str; 4]; 2] = [
    [
        "36 00, F0 AA 13, 65 01, C1 22, C4 31 42 56 12 53 64, F0 AA 16, B6 31 42 56 12 53 64, B0 00 54",
        "36 01, F0 AA 13, 65 01, C1 A2, C4 12 53 64 31 42 56, F0 AA 16, B6 12 53 64 31 42 56, B0 00 55",
        "36 02, F0 AA 13, 65 01, C1 22, C4 31 42 56 12 53 64, F0 AA 16, B6 31 42 56 12 53 64, B0 00 54",
        "36 03, F0 AA 13, 65 01, C1 A2, C4 12 53 64 31 42 56, F0 AA 16, B6 12 53 64 31 42 56, B0 00 55",
    ],
    [
        "36 03, F0 AA 13, 65 06, C4 31 42 56 12 53 64, F0 AA 16, 65 06, B6 31 42 56 12 53 64, B0 00 44",
        "36 02, F0 AA 13, 65 01, C1 A2, C4 12 53 64 31 42 56, F0 AA 16, B6 12 53 64 31 42 56, B0 00 55",
        "36 01, F0 AA 13, 65 06, C4 31 42 56 12 53 64, F0 AA 16, 65 06, B6 31 42 56 12 53 64, B0 00 44",
        "36 00, F0 AA 13, 65 01, C1 A2, C4 12 53 64 31 42 56, F0 AA 16, B6 12 53 64 31 42 56, B0 00 55",
    ],
];

/// The waits of a power-up: before the second and third rails, in reset, and after it.
pub const GZ_UP: [u64; 4] = [5 * MS, 10 * MS, 10 * MS, 100 * MS];
pub const GDOJ_UP: [u64; 4] = [MS, MS, MS, 20 * MS];
pub const BY_I2C: DsiOptions =
    DsiOptions { address_pin_high: false, im0_high: true, standard_mode: false, temperature_reading: 0 };
/// 80h for 48x16.
pub const TINY_RESOLUTION: &[u8] = &[0x80, 0x00, 12, 12, 4, 0x00, 0x00];

/// The named panel with a glass of 48x16, and so with no typical refresh rate.
pub fn tiny(name: &str) -> DsiDatasheet {
    let mut sheet = DsiDatasheet::named(name).unwrap();
    (sheet.size, sheet.min_size, sheet.typical_refresh_hz) = (TINY.size, (8, 8), None);
    sheet
}

pub struct Host {
    pub link: Transmitter<DsiPanel>,
    pub address: u8,
    pub raster: Raster,
    pub wide: bool,
    /// `sda` is the master's own output.
    pub pins: DsiControlPins,
    /// What a logic analyser would see of the control pins.
    pub wire: Vec<(u64, DsiControlPins)>,
}

impl Host {
    /// Unpowered, with four lanes at 500 Mb/s and a gated clock.
    pub fn new(sheet: DsiDatasheet, options: DsiOptions) -> Self {
        let wide = sheet.name == "GDOJ049FHP";
        let address = if wide { 0x4C } else { 0x54 } + u8::from(options.address_pin_high);
        let mut link = Transmitter::new(DsiPanel::new(sheet, options), 4, 2000.0);
        link.gated = true;
        Self { link, address, raster: TINY, wide, pins: DsiControlPins::default(), wire: Vec::new() }
    }

    pub fn powered(mut self, waits: [u64; 4]) -> Self {
        for (rail, &wait_ps) in waits[..3].iter().enumerate() {
            self.set(|pins| pins.rails[rail] = true);
            self.link.drive(self.link.now, 0x0F | CLOCK, Drive::Lp(0b11));
            self.wait(wait_ps);
        }
        self.set(|pins| pins.reset_n = true);
        self.wait(waits[3]);
        self
    }

    /// Ready for its set-up writes.
    pub fn gz() -> Self {
        Self::new(tiny("gz065pkc01"), DsiOptions::default()).powered(GZ_UP)
    }

    /// Asleep, and ready for DCS.
    pub fn gdoj() -> Self {
        Self::new(tiny("gdoj049fhp"), DsiOptions::default()).powered(GDOJ_UP)
    }

    /// GZ065PKC01 after table 7, `writes`, and three frames.
    pub fn set_up(mut self, writes: &[(u16, u8)]) -> Self {
        self.write_all(&[TABLE_7, writes].concat());
        self.wait(5 * MS);
        self.frames(3)
    }

    /// GDOJ049FHP after its tiny resolution, 38h, `commands`, 11h, 29h and five frames.
    pub fn woken(mut self, commands: &[&[u8]]) -> Self {
        [&[TINY_RESOLUTION, &[0x38]], commands, &[&[0x11], &[0x29]]]
            .concat()
            .iter()
            .for_each(|bytes| self.command(bytes));
        self.frames(5)
    }

    pub fn frames(mut self, count: usize) -> Self {
        self.link.frames(count, &self.raster.lines());
        self.link.settle();
        self
    }

    pub fn panel(&self) -> &dyn PanelModel {
        &self.link.sink
    }

    pub fn wait(&mut self, time_ps: u64) {
        self.link.wait(time_ps as f64);
        self.link.settle();
    }

    pub fn set(&mut self, change: impl FnOnce(&mut DsiControlPins)) {
        change(&mut self.pins);
        // The second call carries the panel's answer on SDA.
        for _ in 0..2 {
            let (now_ps, sda) = (self.link.settle(), self.sda());
            self.link.sink.control(now_ps, DsiControlPins { sda, ..self.pins });
            self.wire.push((now_ps, DsiControlPins { sda, ..self.pins }));
        }
    }

    fn sda(&self) -> bool {
        self.pins.sda && !self.panel().sda_low()
    }

    /// DCS, as low-power data.
    pub fn command(&mut self, bytes: &[u8]) {
        self.link.low_power(&dcs(bytes));
        self.link.settle();
    }

    /// Commands written as in [`FLIPS`], by either port.
    pub fn script(&mut self, printed: &str, by_i2c: bool) {
        for bytes in commands(printed) {
            match &bytes[..] {
                _ if !by_i2c => self.command(&bytes),
                [command] => self.write_all(&[(u16::from(*command) << 8, 0)]),
                _ => self.write_all(&(u16::from(bytes[0]) << 8..).zip(bytes[1..].to_vec()).collect::<Vec<_>>()),
            }
        }
    }

    fn step(&mut self, scl: bool, sda: bool) {
        self.set(|pins| (pins.scl, pins.sda) = (scl, sda));
        self.wait(850_000);
    }

    fn bit(&mut self, level: bool) -> bool {
        self.step(false, level);
        self.step(true, level);
        let sampled = self.sda();
        self.step(false, level);
        sampled
    }

    /// A START and then `bytes`, for as long as they are acknowledged. Returns whether all were.
    fn send(&mut self, bytes: &[u8]) -> bool {
        if !self.pins.scl {
            self.step(false, true);
            self.step(true, true);
        }
        self.step(true, false);
        self.step(false, false);
        bytes.iter().all(|byte| {
            for place in (0..8).rev() {
                self.bit(byte >> place & 1 == 1);
            }
            !self.bit(true)
        })
    }

    fn stop(&mut self) {
        for (scl, sda) in [(false, false), (true, false), (true, true), (true, true)] {
            self.step(scl, sda);
        }
    }

    /// Returns whether the panel acknowledged.
    pub fn transfer(&mut self, bytes: &[u8]) -> bool {
        let acked = self.send(&[&[self.address << 1], bytes].concat());
        self.stop();
        acked
    }

    pub fn write_all(&mut self, writes: &[(u16, u8)]) {
        for &(register, value) in writes {
            let bytes = [&register.to_be_bytes(), &[0, value][usize::from(!self.wide)..]].concat();
            assert!(self.transfer(&bytes), "no acknowledge for {register:04X}H");
        }
    }

    pub fn read(&mut self, register: u16) -> u16 {
        let [high, low] = register.to_be_bytes();
        assert!(self.send(&[self.address << 1, high, low]) && self.send(&[self.address << 1 | 1]));
        let mut value = 0;
        for last in [false, true].into_iter().skip(usize::from(!self.wide)) {
            value = (0..8).fold(value, |value, _| value << 1 | u16::from(self.bit(true)));
            self.bit(last);
        }
        self.stop();
        value
    }

    pub fn warned(&self) -> Vec<Option<u16>> {
        assert_eq!(self.panel().violations(), []);
        self.panel().warnings().iter().map(|warning| warning.register).collect()
    }

    /// Lit, with nothing reported and this on the tiny glass.
    #[track_caller]
    pub fn assert_shows(&self, expected: impl Fn(u32, u32) -> [u8; 3]) {
        assert_eq!((self.panel().violations(), self.panel().warnings()), (&[][..], &[][..]));
        assert!(self.panel().is_lit() && self.panel().lit_frames() > 0);
        assert_picture(&self.panel().glass(), TINY.size, expected);
    }
}

/// The commands of one of [`FLIPS`].
pub fn commands(printed: &str) -> Vec<Vec<u8>> {
    let bytes = |command: &str| command.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    printed.split(", ").map(bytes).collect()
}

impl Judged for Host {
    fn violations(self) -> Vec<Violation> {
        self.link.violations()
    }
}
