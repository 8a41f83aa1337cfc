//! Where the picture lies on the glass: its size, stretching and shift. Pairs are horizontal, then vertical.

use eyebox_input::Refusal;
use serde::Deserialize;

use super::{Context, setting};
use crate::description::Limits;
use crate::dsi::Description;
use crate::dsi::description::{Assignments, Place};
use crate::dsi::registers::Registers;
use crate::dsi::text::Steps;
use crate::notation::largest;
use crate::picture::{ON_OFF, accept, cannot_stretch, help, is_on, numbers};
use crate::validate::require;
use crate::{Mode, Setting};

const PAGE_SETTING: &str = "shift-page";

/// A length that registers count in steps.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Length {
    places: Vec<Place>,
    step_px: f64,
}

impl Length {
    fn validate(&self) -> Result<(), Refusal> {
        require!((0.1..=1000.0).contains(&self.step_px), "a step-px must be from 0.1 to 1000");
        Ok(())
    }

    fn longest_px(&self) -> f64 {
        f64::from(largest(&self.places)) * self.step_px
    }

    fn floor(&self, length_px: f64) -> f64 {
        (length_px / self.step_px).floor() * self.step_px
    }

    fn store(&self, length_px: f64, registers: &mut Registers) -> Result<(), Refusal> {
        registers.spread(&self.places, (length_px / self.step_px).round() as u32)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub(in crate::dsi) struct Window {
    asleep: bool,
    counts_spare: bool,
    input_width: Option<Length>,
    width: Option<Length>,
    height: Option<Length>,
    left: Option<Length>,
    right: Option<Length>,
    top: Option<Length>,
    bottom: Option<Length>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(in crate::dsi) struct Stretch {
    pub width_px: u16,
    pub height_px: u16,
    values: Assignments,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) enum Shift {
    SignAndSize { right: Place, columns: Length, down: Place, rows: Length, page: Option<Steps> },
    Margins {},
}

impl Shift {
    pub fn validate(&self, window: &Window) -> Result<(), Refusal> {
        if let Self::SignAndSize { columns, rows, .. } = self {
            return columns.validate().and(rows.validate());
        }
        let has_all = window.margins().as_flattened().iter().all(|margin| margin.is_some());
        require!(has_all, "a shift by margins needs all four in [window]");
        Ok(())
    }
}

fn glass_px(panel: &Description) -> [f64; 2] {
    [panel.glass.width_px, panel.glass.height_px].map(f64::from)
}

fn size_px(mode: &Mode) -> [f64; 2] {
    [mode.width(), mode.height()].map(f64::from)
}

impl Window {
    pub(in crate::dsi) fn validate(&self) -> Result<(), Refusal> {
        let margins = self.margins();
        let sizes = [&self.input_width, &self.width, &self.height].into_iter().flatten();
        sizes.chain(margins.into_iter().flatten().flatten()).try_for_each(Length::validate)
    }

    /// Those before and after the picture.
    fn margins(&self) -> [[Option<&Length>; 2]; 2] {
        [[&self.left, &self.right], [&self.top, &self.bottom]].map(|pair| pair.map(Option::as_ref))
    }

    /// The margins of a picture that is as near the centre as the steps allow.
    fn centred_px(&self, panel: &Description, shown_px: [f64; 2]) -> [[f64; 2]; 2] {
        let spare = if self.counts_spare { 2.0 * f64::from(panel.glass.spare_px) } else { 0.0 };
        [0, 1].map(|axis| {
            let free = glass_px(panel)[axis] + spare - shown_px[axis];
            let before = self.margins()[axis][0].map_or(0.0, |length| length.floor(free / 2.0));
            [before, free - before]
        })
    }

    /// The limits of a shift, and its step.
    fn shifts_px(&self, panel: &Description, shown_px: [f64; 2]) -> [(Limits<f64>, f64); 2] {
        [0, 1].map(|axis| match (&panel.settings.shift, self.margins()[axis]) {
            (Some(Shift::SignAndSize { columns, rows, .. }), _) => {
                let length = [columns, rows][axis];
                let most = length.floor(panel.glass.spare_px.into()).min(length.longest_px());
                (Limits { min: -most, max: most }, length.step_px)
            }
            (Some(Shift::Margins {}), [Some(first), Some(second)]) => {
                let [before, after] = self.centred_px(panel, shown_px)[axis];
                let (back, on) = (before.min(second.longest_px() - after), after.min(first.longest_px() - before));
                (Limits { min: 0.0 - back, max: on }, first.step_px)
            }
            _ => (Limits { min: 0.0, max: 0.0 }, 1.0),
        })
    }

    pub(super) fn settings(&self, panel: &Description, mode: &Mode) -> Vec<Setting> {
        let picture = &panel.settings;
        let mut all = Vec::from_iter(picture.stretch.first().map(|_| setting("stretch", ON_OFF, "off", help::STRETCH)));
        if let Some(shift) = &picture.shift {
            let [x, y] = self.shifts_px(panel, size_px(mode)).map(|(limits, step)| format!("{limits} by {step}"));
            all.push(setting("shift", format!("X,Y: {x}, {y}"), "0,0", help::SHIFT));
            if let Shift::SignAndSize { page: Some(_), .. } = shift {
                all.push(setting(PAGE_SETTING, ON_OFF, "on", "open the shift's page of registers for it"));
            }
        }
        all
    }

    /// Returns the pixels that the picture can still move, either way.
    pub(super) fn apply(&self, context: &mut Context) -> Result<[f64; 2], Refusal> {
        let panel = context.panel;
        let stretch = self.stretch(context)?;
        let shown_px = if stretch.is_some() { glass_px(panel) } else { size_px(context.mode) };
        let shift_px = self.shift(context, shown_px)?;
        let by_margins = matches!(panel.settings.shift, Some(Shift::Margins {}));
        let centred = self.centred_px(panel, shown_px);

        let mut registers = context.registers.clone();
        let mut lengths = vec![(self.input_width.as_ref(), size_px(context.mode)[0], 0)];
        lengths.extend([(self.width.as_ref(), shown_px[0], 0), (self.height.as_ref(), shown_px[1], 1)]);
        for (axis, [first, second]) in self.margins().into_iter().enumerate() {
            let offset = if by_margins { shift_px[axis] } else { 0.0 };
            lengths.extend([(first, centred[axis][0] + offset, axis), (second, centred[axis][1] - offset, axis)]);
        }
        for (length, length_px, axis) in lengths {
            let Some(length) = length else { continue };
            if (length.floor(length_px + 1e-6) - length_px).abs() > 1e-6 {
                let (what, size) = (["width", "height"][axis], size_px(context.mode)[axis]);
                let cause = format!("the {what} is {size}; {} counts it in steps of {}", panel.title, length.step_px);
                return Err(Refusal::new(cause, "use a size from `eyebox modes`, or another in whole steps"));
            }
            length.store(length_px, &mut registers)?;
        }
        registers.rewrite(panel.settings.stretch.iter().flat_map(|case| case.values.keys()))?;
        stretch.map_or(Ok(()), |case| registers.assign(&case.values))?;
        let meaning = format!("a picture of {}x{}", context.mode.width(), context.mode.height());
        let part = context.add(if by_margins { &["stretch", "shift"] } else { &["stretch"] }, registers.steps());
        part.meaning = if part.is_needed { format!("{meaning}, {}", part.meaning) } else { meaning };
        (part.is_needed, part.asleep) = (part.is_needed || registers.differ(), self.asleep);

        self.shift_by_sign(context, shift_px)?;
        let free = |axis: usize| (glass_px(panel)[axis] - shown_px[axis]) / 2.0 + f64::from(panel.glass.spare_px);
        Ok([0, 1].map(|axis| free(axis) - shift_px[axis].abs()))
    }

    /// A size that the panel can only stretch is stretched by default.
    fn stretch<'a>(&self, context: &mut Context<'a>) -> Result<Option<&'a Stretch>, Refusal> {
        let (panel, [width, height]) = (context.panel, size_px(context.mode));
        let cases = &panel.settings.stretch;
        let case = cases.iter().find(|case| [case.width_px, case.height_px].map(f64::from) == [width, height]);
        let is_whole = |length: &Option<Length>, px: f64| length.as_ref().is_none_or(|own| own.floor(px) == px);
        let must = case.is_some() && !(is_whole(&self.width, width) && is_whole(&self.height, height));
        if !context.given("stretch", is_on)?.unwrap_or(must) {
            return Ok(None);
        }
        context.report("stretch", "on");
        let sizes = cases.iter().map(|case| (case.width_px, case.height_px));
        case.map(Some).ok_or_else(|| cannot_stretch(&panel.title, &context.mode.name, sizes))
    }

    /// The shift that was asked for, to the nearest step.
    fn shift(&self, context: &mut Context, shown_px: [f64; 2]) -> Result<[f64; 2], Refusal> {
        let shifts = self.shifts_px(context.panel, shown_px);
        let asked = context.given("shift", |text| {
            let offsets = numbers::<f64, 2>(text)?;
            accept(shifts.iter().zip(offsets).all(|((limits, _), offset)| limits.contains(offset))).map(|()| offsets)
        })?;
        let Some(asked) = asked else { return Ok([0.0; 2]) };
        // Adding zero takes the sign off a negative zero.
        let [x, y] = [0, 1].map(|axis| (asked[axis] / shifts[axis].1).round() * shifts[axis].1 + 0.0);
        if [x, y] != asked {
            let (title, [(_, columns), (_, rows)]) = (&context.panel.title, shifts);
            context
                .shown
                .notes
                .push(format!("the shift is {x},{y}: {title} moves by {columns} columns or {rows} rows"));
        }
        context.report("shift", format!("{x},{y}"));
        Ok([x, y])
    }

    fn shift_by_sign(&self, context: &mut Context, shift_px: [f64; 2]) -> Result<(), Refusal> {
        let Some(Shift::SignAndSize { right, columns, down, rows, page }) = &context.panel.settings.shift else {
            return Ok(());
        };
        let mut registers = context.registers.clone();
        for ((&sign, size), offset) in [(right, columns), (down, rows)].into_iter().zip(shift_px) {
            registers.spread(&[sign], (offset > 0.0).into())?;
            size.store(offset.abs(), &mut registers)?;
        }
        let opens = context.given(PAGE_SETTING, is_on)?.unwrap_or(true);
        let page = page.iter().filter(|_| opens).flat_map(|page| page.0.clone());
        context.add(&["shift", PAGE_SETTING], page.chain(registers.steps()).collect());
        Ok(())
    }
}
