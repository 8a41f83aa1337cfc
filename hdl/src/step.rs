//! Clocks a block by hand, which is far quicker than RustHDL's threaded `Simulation`.
//!
//! RustHDL updates every block in each pass, and moves a change through one level of the hierarchy, so a cycle takes a
//! dozen passes. Here a block is updated only when one of its inputs, or an output of a block inside it, has changed:
//!
//! ```text
//! take the inputs --changed--> update --> step the inner blocks --no output changed--> show the outputs
//!                                 ^---------------'
//! ```
//!
//! An edge reaches every register before any register's new value does, provided that clocks are only ever wired
//! downwards. An `update` must not read the inputs of its inner blocks.

pub(crate) use eyebox_hdl_derive::Parts;
use rust_hdl::prelude::*;

/// Far more than the deepest block needs.
const MAX_PASSES: usize = 200;

/// Lets changed inputs reach every output and register input, by RustHDL's own passes. A new block needs this first.
#[inline]
pub(crate) fn settle<B: Block>(block: &mut B) {
    assert!(simulate(block, MAX_PASSES), "the logic oscillates");
}

/// As [`settle`], for a block that had settled before its inputs changed. Gives whether an output has changed.
#[inline]
pub(crate) fn react<B: Parts>(block: &mut B) -> bool {
    if !block.step_parts(Phase::Inputs) {
        return false;
    }
    for _ in 0..MAX_PASSES {
        block.update();
        if !block.step_parts(Phase::Blocks) {
            return block.step_parts(Phase::Outputs);
        }
    }
    panic!("the logic oscillates");
}

/// One cycle of a block that has settled.
#[inline]
pub(crate) fn cycle<B: Parts>(block: &mut B, clock: impl Fn(&mut B) -> &mut Signal<In, Clock>) {
    for level in [true, false] {
        clock(block).next = level.into();
        react(block);
    }
}

/// Which of a block's fields take a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Inputs,
    Blocks,
    Outputs,
}

/// A block whose fields can be stepped. Derive it beside `LogicBlock`.
pub(crate) trait Parts: Logic {
    /// Steps every field, and gives whether any has changed.
    fn step_parts(&mut self, phase: Phase) -> bool;
}

/// A field of a block.
pub(crate) trait Part {
    /// Acts if `phase` is its own, and gives whether the block that holds it can see a change.
    fn step(&mut self, phase: Phase) -> bool;
}

impl<B: Parts> Part for B {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        phase == Phase::Blocks && react(self)
    }
}

#[inline(always)]
fn commit(signal: &mut impl Block) -> bool {
    signal.update_all();
    signal.has_changed()
}

impl<T: Synth> Part for Signal<In, T> {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        phase == Phase::Inputs && commit(self)
    }
}

impl<T: Synth> Part for Signal<Out, T> {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        phase == Phase::Outputs && commit(self)
    }
}

/// It is read in the `update` that writes it.
impl<T: Synth> Part for Signal<Local, T> {
    #[inline(always)]
    fn step(&mut self, _: Phase) -> bool {
        false
    }
}

impl<T: Synth> Part for Constant<T> {
    #[inline(always)]
    fn step(&mut self, _: Phase) -> bool {
        false
    }
}

#[inline(always)]
fn step_each<P: Part>(parts: &mut [P], phase: Phase) -> bool {
    // `fold` is not inlined, and so would test `phase` at run time.
    let mut changed = false;
    for part in parts {
        changed |= part.step(phase);
    }
    changed
}

impl<P: Part> Part for Vec<P> {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        step_each(self, phase)
    }
}

impl<P: Part, const N: usize> Part for [P; N] {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        step_each(self, phase)
    }
}

/// The commonest part, so it looks at `d` only at an edge.
impl<T: Synth> Part for DFF<T> {
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        let changes =
            phase == Phase::Blocks && commit(&mut self.clock) && self.clock.pos_edge() && self.q.next != self.d.next;
        if changes {
            self.q.next = self.d.next;
        }
        changes
    }
}

/// Lists the ports of RustHDL's memories.
macro_rules! ports {
    ($($block:ident: $($port:ident),+;)+) => {$(
        impl<T: Synth, const N: usize> Parts for $block<T, N> {
            #[inline(always)]
            fn step_parts(&mut self, phase: Phase) -> bool {
                $(self.$port.step(phase))|+
            }
        }
    )+};
}

ports! {
    ROM: address, data;
    SyncROM: clock, address, data;
    RAM: read_clock, read_address, read_data, write_clock, write_address, write_data, write_enable;
}

/// Its registers are private, so RustHDL's own passes must reach them.
impl Part for BitSynchronizer {
    #[inline]
    fn step(&mut self, phase: Phase) -> bool {
        let before = self.sig_out.val();
        if phase == Phase::Blocks && commit(&mut self.clock) | commit(&mut self.sig_in) {
            settle(self);
        }
        self.sig_out.val() != before
    }
}
