//! Settings for the ECP5's EHXPLLL. Lattice FPGA-TN-02200 and FPGA-DS-02012.
//!
//! ```text
//! input / CLKI_DIV = phase detector = CLKOP;  x CLKOP_DIV = VCO;  / CLKOS_DIV = output
//! ```
//!
//! CLKOP only closes the loop, so the output's divider is free of it and the steps are finer. CLKFB_DIV stays at 1:
//! CLKOP_DIV alone reaches every ratio that the VCO's range allows.

use std::ops::RangeInclusive;

/// The input itself may be as slow as 8 MHz, but the phase detector may not.
pub(crate) const INPUT_HZ: RangeInclusive<f64> = DETECTOR_HZ;
pub(crate) const OUTPUT_HZ: RangeInclusive<f64> = 3.125e6..=400e6;
const DETECTOR_HZ: RangeInclusive<f64> = 10e6..=400e6;
const VCO_HZ: RangeInclusive<f64> = 400e6..=800e6;
const MID_VCO_HZ: f64 = 600e6;
const DIVIDER: RangeInclusive<u32> = 1..=128;

/// The PLL's dividers, and the frequency that they give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PllSettings {
    pub clki_div: u32,
    pub clkop_div: u32,
    pub clkos_div: u32,
    pub output_hz: u32,
}

impl PllSettings {
    /// The legal settings nearest to `wanted_hz`, for an input within [`INPUT_HZ`].
    ///
    /// Of equals, the fastest phase detector wins, for the least jitter; then the VCO nearest to mid-range.
    pub fn closest(input_hz: u32, wanted_hz: u32) -> Self {
        Self::best(input_hz, |hz| Some(hz.abs_diff(wanted_hz)))
            .expect("the VCO's range is as wide as a step of any legal input")
    }

    /// The slowest that is no slower than `least_hz`.
    pub fn at_least(input_hz: u32, least_hz: u32) -> Option<Self> {
        Self::best(input_hz, |hz| hz.checked_sub(least_hz))
    }

    /// The fastest that is no faster than `most_hz`.
    pub fn at_most(input_hz: u32, most_hz: u32) -> Option<Self> {
        Self::best(input_hz, |hz| most_hz.checked_sub(hz))
    }

    /// `error` is `None` for a frequency that will not do.
    fn best(input_hz: u32, error: impl Fn(u32) -> Option<u32>) -> Option<Self> {
        let vco_hz = |clki_div, clkop_div| f64::from(input_hz) * f64::from(clkop_div) / f64::from(clki_div);
        DIVIDER
            .filter(|&clki_div| DETECTOR_HZ.contains(&(f64::from(input_hz) / f64::from(clki_div))))
            .flat_map(|clki_div| DIVIDER.map(move |clkop_div| (clki_div, clkop_div)))
            .filter(|&(clki_div, clkop_div)| VCO_HZ.contains(&vco_hz(clki_div, clkop_div)))
            .flat_map(|(clki_div, clkop_div)| DIVIDER.map(move |clkos_div| (clki_div, clkop_div, clkos_div)))
            .filter_map(|(clki_div, clkop_div, clkos_div)| {
                let hz = vco_hz(clki_div, clkop_div) / f64::from(clkos_div);
                OUTPUT_HZ.contains(&hz).then(|| Self { clki_div, clkop_div, clkos_div, output_hz: hz.round() as u32 })
            })
            .filter(|pll| error(pll.output_hz).is_some())
            .min_by_key(|pll| {
                let off_centre_hz = (vco_hz(pll.clki_div, pll.clkop_div) - MID_VCO_HZ).abs() as u32;
                (error(pll.output_hz), pll.clki_div, off_centre_hz)
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_answer_keeps_the_data_sheets_limits() {
        for input_mhz in [10, 12, 25, 200, 400] {
            for wanted_mhz in (4..=400).step_by(11) {
                let pll = PllSettings::closest(input_mhz * 1_000_000, wanted_mhz * 1_000_000);
                let vco_mhz = f64::from(input_mhz * pll.clkop_div) / f64::from(pll.clki_div);
                assert!(input_mhz >= 10 * pll.clki_div && (400.0..=800.0).contains(&vco_mhz), "{pll:?}");
                assert!((vco_mhz * 1e6 / f64::from(pll.clkos_div) - f64::from(pll.output_hz)).abs() <= 0.5, "{pll:?}");
                assert!((3_125_000..=400_000_000).contains(&pll.output_hz), "{pll:?}");
            }
        }
    }

    #[test]
    fn the_phase_detector_gets_10_mhz_on_every_board() {
        for board in crate::Board::all().into_iter().filter(|board| board.family() == crate::Family::Ecp5) {
            let input_hz = board.oscillator.hz;
            for wanted_hz in (3_200_000..=400_000_000).step_by(200_000) {
                let answers =
                    [Some(PllSettings::closest(input_hz, wanted_hz)), PllSettings::at_least(input_hz, wanted_hz)];
                assert!(answers.iter().flatten().all(|pll| input_hz / pll.clki_div >= 10_000_000), "{answers:?}");
            }
        }
    }

    #[test]
    fn bt656_is_exact_from_both_oscillators() {
        for input_hz in [12_000_000, 25_000_000] {
            assert_eq!(PllSettings::closest(input_hz, 27_000_000).output_hz, 27_000_000);
        }
    }
}
