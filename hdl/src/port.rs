//! A port that only some designs have.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::atom::AtomKind;
use rust_hdl::prelude::*;

use crate::step::{Part, Phase};

/// A port if it is wanted, and otherwise a local signal, which synthesis removes. An absent input is 0.
///
/// RustHDL fixes a block's signals at compile time; this lets the plan choose the ports at run time.
pub struct Port<D: Direction, T: Synth = Bit> {
    signal: Signal<D, T>,
    is_present: bool,
}

impl<D: Direction, T: Synth> Port<D, T> {
    /// With `false`, the block has no such port.
    pub fn new(is_present: bool) -> Self {
        Self { signal: Signal::default(), is_present }
    }

    /// Whether the block has this port.
    pub fn is_present(&self) -> bool {
        self.is_present
    }
}

impl<D: Direction, T: Synth> Default for Port<D, T> {
    fn default() -> Self {
        Self::new(false)
    }
}

impl<D: Direction, T: Synth> Deref for Port<D, T> {
    type Target = Signal<D, T>;

    fn deref(&self) -> &Self::Target {
        &self.signal
    }
}

impl<D: Direction, T: Synth> DerefMut for Port<D, T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.signal
    }
}

impl<D: Direction, T: Synth> Logic for Port<D, T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.signal.connect();
    }
}

impl<D: Direction, T: Synth> Block for Port<D, T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.signal.update_all();
    }

    fn has_changed(&self) -> bool {
        self.signal.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        if self.is_present {
            self.signal.accept(name, probe);
        } else if D::KIND == AtomKind::InputParameter {
            // RustHDL takes a local signal that is read and never written for a loop.
            Constant::new(T::default()).accept(name, probe);
        } else {
            let mut local = Signal::<Local, T>::default();
            local.connect();
            local.accept(name, probe);
        }
    }
}

impl<D: Direction, T: Synth> Part for Port<D, T>
where
    Signal<D, T>: Part,
{
    #[inline(always)]
    fn step(&mut self, phase: Phase) -> bool {
        self.signal.step(phase)
    }
}
