//! Groups of a Verilated design's ports, and the group that every engine has.

use eyebox_hdl::{ControlOutputs, Inputs};
use eyebox_toolchain::{Instance, Port, PortHandle};

/// Declares each port of a group once: its name and width for the compiler, and a field for its handle.
macro_rules! ports {
    ($group:ident { $($name:ident: $bits:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) struct $group {
            $(pub $name: PortHandle,)*
        }

        impl $group {
            pub const PORTS: &[Port<'static>] = &[$(Port { name: stringify!($name), bits: $bits }),*];

            /// `None` if the core does not have them.
            pub fn of(instance: &Instance) -> Option<Self> {
                Some(Self { $($name: instance.port(stringify!($name))?,)* })
            }
        }
    };
}

ports!(Control {
    video_locked: 1,
    enable: 1,
    scl_in: 1,
    sda_in: 1,
    uart_rx: 1,
    rail_enable: 3,
    reset_n: 1,
    scl_low: 1,
    sda_low: 1,
    uart_tx: 1,
    lit: 1,
    fault: 4,
    pads_enable: 1,
});

impl Control {
    pub fn drive(&self, instance: &mut Instance, inputs: Inputs) {
        instance.set(self.video_locked, inputs.video_locked.into());
        instance.set(self.enable, inputs.enable.into());
        instance.set(self.scl_in, inputs.scl_in.into());
        instance.set(self.sda_in, inputs.sda_in.into());
        instance.set(self.uart_rx, inputs.uart_rx.into());
    }

    #[inline(always)]
    pub fn outputs(&self, instance: &Instance, spoilt_frames: u8) -> ControlOutputs {
        ControlOutputs {
            rail_enable: instance.get(self.rail_enable) as u8,
            reset_n: instance.is_high(self.reset_n),
            scl_low: instance.is_high(self.scl_low),
            sda_low: instance.is_high(self.sda_low),
            uart_tx: instance.is_high(self.uart_tx),
            lit: instance.is_high(self.lit),
            fault: instance.get(self.fault) as u8,
            pads_enable: instance.is_high(self.pads_enable),
            spoilt_frames,
        }
    }
}
