//! Where the picture lies on the glass: flip, shift and timed movement.
//!
//! Pairs are horizontal, then vertical.

use eyebox_input::Refusal;
use serde::Deserialize;

use super::{Mapping, Rejection, Turn, accept, number, numbers, rounded};
use crate::configuration::RegisterImage;
use crate::description::{Assignments, Limits, Quantity};
use crate::notation::{Place, largest};

/// Indexed by the vertical bit, then the horizontal one.
pub(crate) const DIRECTION_NAMES: [&str; 4] = ["none", "h", "v", "hv"];

pub(crate) const DEFAULT_INTERVAL_S: f64 = 60.0;

/// A bit for each direction.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Directions {
    horizontal: Place,
    vertical: Place,
}

impl Directions {
    fn active(&self, image: &RegisterImage) -> [bool; 2] {
        [self.horizontal, self.vertical].map(|place| image.gather(&[place]) != 0)
    }
}

impl Mapping for &Directions {
    fn values(&self, _: &RegisterImage) -> String {
        DIRECTION_NAMES.join(", ")
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        accept(DIRECTION_NAMES.contains(&text))?;
        image.spread(&[self.horizontal], text.contains('h').into())?;
        Ok(image.spread(&[self.vertical], text.contains('v').into())?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        let [horizontal, vertical] = self.active(image).map(usize::from);
        Some(DIRECTION_NAMES[2 * vertical + horizontal].to_owned())
    }

    fn places(&self) -> Vec<Place> {
        vec![self.horizontal, self.vertical]
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) enum Shift {
    SignAndSize {
        left: Place,
        columns: Place,
        up: Place,
        rows: Place,
    },
    /// Once enabled, the margins of `[geometry]` count the spare pixels too.
    Margins {
        enable: Assignments,
    },
}

/// The margins before and after the picture.
const MARGINS: [[Quantity; 2]; 2] =
    [[Quantity::MarginLeftPx, Quantity::MarginRightPx], [Quantity::MarginTopLines, Quantity::MarginBottomLines]];

/// What a margin holds when shifting is enabled and the picture is centred.
fn centred_px(margin: Quantity, image: &RegisterImage) -> i64 {
    i64::from(image.measure(margin)) + i64::from(image.panel.glass.spare_px)
}

impl Shift {
    fn limits_px(&self, image: &RegisterImage) -> [Limits<i64>; 2] {
        let spare = i64::from(image.panel.glass.spare_px);
        let headroom = |margin| i64::from(largest(image.panel.places_of(margin))) - centred_px(margin, image);
        MARGINS.map(|[before, after]| match self {
            Self::SignAndSize { .. } => Limits { min: -spare, max: spare },
            Self::Margins { .. } => Limits {
                min: -centred_px(before, image).min(headroom(after)),
                max: centred_px(after, image).min(headroom(before)),
            },
        })
    }

    fn offsets_px(&self, image: &RegisterImage) -> [i64; 2] {
        let held = |places: &[Place]| i64::from(image.gather(places));
        match self {
            &Self::SignAndSize { left, columns, up, rows } => [(left, columns), (up, rows)]
                .map(|(sign, size)| held(&[size]) * if held(&[sign]) == 0 { 1 } else { -1 }),
            Self::Margins { enable } if image.holds(enable) => {
                MARGINS.map(|[before, _]| held(image.panel.places_of(before)) - centred_px(before, image))
            }
            Self::Margins { .. } => [0, 0],
        }
    }

    /// The offsets are within the limits, so no number is negative or too large.
    fn store(&self, offsets_px: [i64; 2], image: &mut RegisterImage) -> Result<(), Refusal> {
        let panel = image.panel;
        match self {
            &Self::SignAndSize { left, columns, up, rows } => {
                for ((sign, size), offset) in [(left, columns), (up, rows)].into_iter().zip(offsets_px) {
                    image.spread(&[sign], (offset < 0).into())?;
                    image.spread(&[size], offset.unsigned_abs() as u32)?;
                }
            }
            Self::Margins { enable } if offsets_px == [0, 0] => {
                image.restore(enable.keys())?;
                image.place_picture()?;
            }
            Self::Margins { enable } => {
                image.assign(enable)?;
                for ([before, after], offset) in MARGINS.into_iter().zip(offsets_px) {
                    image.spread(panel.places_of(before), (centred_px(before, image) + offset) as u32)?;
                    image.spread(panel.places_of(after), (centred_px(after, image) - offset) as u32)?;
                }
            }
        }
        Ok(())
    }
}

impl Mapping for &Shift {
    fn values(&self, image: &RegisterImage) -> String {
        let [x, y] = self.limits_px(image);
        format!("X,Y: {x}, {y}")
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let ([x, y], [x_limits, y_limits]) = (numbers(text)?, self.limits_px(image));
        accept(x_limits.contains(x) && y_limits.contains(y))?;
        self.store([x, y], image)?;
        image.panel.settings.movement.as_ref().map_or(Ok(()), |movement| movement.check_room(image))
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        let [x, y] = self.offsets_px(image);
        Some(format!("{x},{y}"))
    }

    fn places(&self) -> Vec<Place> {
        match self {
            &&Shift::SignAndSize { left, columns, up, rows } => vec![left, columns, up, rows],
            Shift::Margins { enable } => enable.keys().copied().collect(),
        }
    }

    /// The margins may count the spare pixels only while shifting is enabled.
    fn turns(&self, _: &RegisterImage, after: &RegisterImage) -> Vec<(Place, Turn)> {
        match self {
            Shift::SignAndSize { .. } => Vec::new(),
            Shift::Margins { enable } => Turn::first_if(after.holds(enable), enable.keys()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Movement {
    enable: Directions,
    range_px: Place,
    interval_frames: Vec<Place>,
}

pub(crate) fn needs_movement(key: &str) -> Refusal {
    Refusal::new(format!("{key} does nothing while movement is none"), "add --set movement=hv")
}

impl Movement {
    fn is_on(&self, image: &RegisterImage) -> bool {
        self.enable.active(image).contains(&true)
    }

    fn require_on(&self, key: &str, image: &RegisterImage) -> Result<(), Refusal> {
        self.is_on(image).then_some(()).ok_or_else(|| needs_movement(key))
    }

    /// The larger shift in the directions that move.
    fn shift_px(&self, image: &RegisterImage) -> i64 {
        let offsets = image.panel.settings.shift.as_ref().map_or([0, 0], |shift| shift.offsets_px(image));
        let moving = offsets.into_iter().zip(self.enable.active(image)).filter(|&(_, moves)| moves);
        moving.map(|(offset, _)| offset.abs()).max().unwrap_or(0)
    }

    fn check_room(&self, image: &RegisterImage) -> Result<(), Rejection> {
        let (shift, range, spare) = (self.shift_px(image), image.gather(&[self.range_px]), image.panel.glass.spare_px);
        if !self.is_on(image) || shift + i64::from(range) <= spare.into() {
            return Ok(());
        }
        Err(Rejection::Refused(Refusal::new(
            format!(
                "a shift of {shift} and a movement of {range} pass the {spare} spare pixels of {}",
                image.panel.title
            ),
            format!("make shift and movement-range add up to {spare} or less"),
        )))
    }
}

impl Mapping for &Movement {
    fn values(&self, image: &RegisterImage) -> String {
        (&self.enable).values(image)
    }

    /// A range or an interval of zero would move nothing, so each gets a default.
    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        (&self.enable).write(text, image)?;
        if !self.is_on(image) {
            return Ok(image.restore(self.interval_frames.iter().chain([&self.range_px]))?);
        }
        if image.gather(&[self.range_px]) == 0 {
            let room_px = i64::from(image.panel.glass.spare_px) - self.shift_px(image);
            image.spread(&[self.range_px], room_px.clamp(1, self.range_px.bits().largest().into()) as u32)?;
        }
        if image.gather(&self.interval_frames) == 0 {
            let frames = (DEFAULT_INTERVAL_S * image.refresh_hz).round() as u32;
            image.spread(&self.interval_frames, frames.min(largest(&self.interval_frames)))?;
        }
        self.check_room(image)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        (&self.enable).read(image)
    }

    fn places(&self) -> Vec<Place> {
        [(&self.enable).places(), vec![self.range_px], self.interval_frames.clone()].concat()
    }

    /// A movement makes room before a shift takes it, and starts only once it has its room and its interval.
    fn turns(&self, before: &RegisterImage, after: &RegisterImage) -> Vec<(Place, Turn)> {
        let reach = |image| self.enable.active(image).map(|moves| u32::from(moves) * image.gather(&[self.range_px]));
        let grows = reach(after).into_iter().zip(reach(before)).any(|(after, before)| after > before);
        Turn::first_if(!grows, [&self.enable.horizontal, &self.enable.vertical, &self.range_px])
    }
}

pub(super) struct MovementRange<'a>(pub &'a Movement);

impl Mapping for MovementRange<'_> {
    fn values(&self, image: &RegisterImage) -> String {
        format!("1 to {}", image.panel.glass.spare_px)
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let [range_px] = numbers(text)?;
        accept((1..=image.panel.glass.spare_px).contains(&range_px))?;
        self.0.require_on("movement-range", image)?;
        image.spread(&self.places(), range_px.into())?;
        self.0.check_room(image)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        self.0.is_on(image).then(|| image.gather(&self.places()).to_string())
    }

    fn places(&self) -> Vec<Place> {
        vec![self.0.range_px]
    }
}

pub(super) struct MovementInterval<'a>(pub &'a Movement);

impl MovementInterval<'_> {
    /// From one frame to the most that the registers hold.
    fn limits_s(&self, image: &RegisterImage) -> Limits<f64> {
        let longest_s = f64::from(largest(&self.0.interval_frames)) / image.refresh_hz;
        Limits { min: rounded(1.0 / image.refresh_hz, 3), max: longest_s.floor() }
    }
}

impl Mapping for MovementInterval<'_> {
    fn values(&self, image: &RegisterImage) -> String {
        self.limits_s(image).to_string()
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let seconds = number(text)?;
        accept(self.limits_s(image).contains(seconds))?;
        self.0.require_on("movement-interval", image)?;
        Ok(image.spread(&self.places(), (seconds * image.refresh_hz).round() as u32)?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        let seconds = f64::from(image.gather(&self.places())) / image.refresh_hz;
        self.0.is_on(image).then(|| rounded(seconds, 3).to_string())
    }

    fn places(&self) -> Vec<Place> {
        self.0.interval_frames.clone()
    }
}
