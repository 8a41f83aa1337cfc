//! Runs the link without a control domain, and so without its waits.

use eyebox_input::Refusal;
use eyebox_panels::{Pattern, Plan};

use super::Link;
use crate::LaneOutputs;
use crate::step::{cycle, react, settle};
use crate::video::pattern_number;

/// The lanes in each cycle of the byte clock: from rest, through `frames` whole frames, until at rest again.
///
/// Nothing feeds a streamed source.
pub fn link_alone(plan: &Plan, frames: u32) -> Result<impl Iterator<Item = LaneOutputs> + use<>, Refusal> {
    let refusal = || Refusal::new(format!("{} has no DSI link", plan.panel.name()), "name a DSI panel");
    let mut link = Box::new(Link::new(plan, plan.dsi.ok_or_else(refusal)?)?);
    link.pattern.next = pattern_number(plan.source.pattern().unwrap_or(Pattern::Black));
    link.enable.next = true;
    link.run.next = frames > 0;
    settle(link.as_mut());
    let (mut pictures, mut in_picture) = (0, false);
    Ok(std::iter::from_fn(move || {
        cycle(link.as_mut(), |link| &mut link.clock);
        let was_in_picture = std::mem::replace(&mut in_picture, link.player.now.next.active_line);
        if in_picture && !was_in_picture {
            pictures += 1;
            link.run.next = pictures < frames;
            react(link.as_mut());
        }
        (link.run.next || link.active.next).then(|| link.lanes())
    }))
}

impl Link {
    pub(super) fn lanes(&self) -> LaneOutputs {
        LaneOutputs::of(&self.hs_data, &self.hs_clock, [&self.hs_enable, &self.lp_p, &self.lp_n])
    }
}
