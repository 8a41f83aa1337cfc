//! Two pictures in SDRAM: one is shown while the other is loaded. All of this runs on `sdram_clock`.
//!
//! ```text
//! rx, tx <-> loader -> controller -> unpacker -> queue -> beat
//!                          |
//!                        SDRAM
//! ```

mod budget;
mod controller;
mod loader;
mod packets;
mod pixels;

use eyebox_input::Refusal;
use eyebox_panels::Plan;
use rust_hdl::prelude::*;

use crate::step::Parts;
use crate::video::Beat;
use controller::{BlockNumber, Controller};
use loader::Loader;
use pixels::{Queue, Unpacker};

/// The frequency of `sdram_clock`.
pub const SDRAM_HZ: u32 = 100_000_000;

/// Fills the front buffer with black, then streams it for ever. The outputs to the chip are the core's `sdram_*`.
#[derive(LogicBlock, Parts)]
pub(crate) struct Framebuffer {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    pub beat: Signal<Out, Beat>,
    pub ready: Signal<In, Bit>,
    pub ras_n: Signal<Out, Bit>,
    pub cas_n: Signal<Out, Bit>,
    pub we_n: Signal<Out, Bit>,
    pub ba: Signal<Out, Bits<2>>,
    pub a: Signal<Out, Bits<13>>,
    pub dqm: Signal<Out, Bit>,
    pub dq_out: Signal<Out, Bits<16>>,
    pub dq_enable: Signal<Out, Bit>,
    pub dq_in: Signal<In, Bits<16>>,

    last_block: Constant<BlockNumber>,
    controller: Controller,
    loader: Loader,
    unpacker: Unpacker,
    queue: Queue,
    /// The bank that is shown.
    front: DFF<Bit>,
    /// The front buffer's next block.
    block: DFF<BlockNumber>,
    is_cleared: DFF<Bit>,
    /// A read has begun, so the clearing no longer needs the loader's zeros.
    is_streaming: DFF<Bit>,
    reads_first_block: DFF<Bit>,
    loader_asked: DFF<Bit>,
}

impl Framebuffer {
    pub fn new(plan: &Plan) -> Result<Self, Refusal> {
        let blocks = budget::blocks(plan)?;
        Ok(Self {
            clock: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            ras_n: Signal::default(),
            cas_n: Signal::default(),
            we_n: Signal::default(),
            ba: Signal::default(),
            a: Signal::default(),
            dqm: Signal::default(),
            dq_out: Signal::default(),
            dq_enable: Signal::default(),
            dq_in: Signal::default(),
            last_block: Constant::new((blocks - 1).to_bits()),
            controller: Controller::default(),
            loader: Loader::new(blocks),
            unpacker: Unpacker::new(&plan.mode),
            queue: Queue::default(),
            front: DFF::default(),
            block: DFF::default(),
            is_cleared: DFF::default(),
            is_streaming: DFF::default(),
            reads_first_block: DFF::default(),
            loader_asked: DFF::default(),
        })
    }
}

impl Logic for Framebuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, front, block, is_cleared, is_streaming, reads_first_block, loader_asked);
        clock!(self, clock, controller, loader, unpacker, queue);
        self.loader.rx.next = self.rx.val();
        self.tx.next = self.loader.tx.val();
        self.loader.listen.next = self.is_streaming.q.val();
        self.loader.fetch.next = self.controller.fetch.val();
        self.controller.to_write.next = self.loader.word.val();

        // The loader goes first: it asks seldom, and cannot keep its block for long.
        self.controller.wanted.next = self.loader.wants_write.val() | self.queue.is_hungry.val();
        self.controller.wants_write.next = self.loader.wants_write.val() | !self.is_cleared.q.val();
        self.controller.wanted_bank.next = self.front.q.val() ^ self.loader.wants_write.val();
        self.controller.wanted_block.next = self.block.q.val();
        if self.loader.wants_write.val() {
            self.controller.wanted_block.next = self.loader.block.val();
        }
        self.loader_asked.d.next = self.loader.wants_write.val();
        self.loader.started.next = self.controller.started.val() & self.loader_asked.q.val();
        self.loader.swapped.next = false;
        if self.controller.started.val() & !self.loader_asked.q.val() {
            self.is_streaming.d.next = self.is_cleared.q.val();
            self.reads_first_block.d.next = !self.block.q.val().any();
            self.block.d.next = self.block.q.val() + 1;
            if self.block.q.val() == self.last_block.val() {
                self.block.d.next = 0.into();
                self.is_cleared.d.next = true;
                self.front.d.next = self.front.q.val() ^ self.loader.wants_swap.val();
                self.loader.swapped.next = true;
            }
        }

        self.unpacker.restart.next = self.controller.block_arrives.val() & self.reads_first_block.q.val();
        self.unpacker.has_word.next = self.controller.has_word.val();
        self.unpacker.word.next = self.controller.word.val();
        self.queue.push.next = self.unpacker.has_pixel.val();
        self.queue.pixel.next = self.unpacker.pixel.val();
        self.queue.ready.next = self.ready.val();
        self.beat.next = self.queue.beat.val();

        self.ras_n.next = !self.controller.command.val().get_bit(2);
        self.cas_n.next = !self.controller.command.val().get_bit(1);
        self.we_n.next = !self.controller.command.val().get_bit(0);
        self.ba.next = 0.into();
        if self.controller.bank.val() {
            self.ba.next = 1.into();
        }
        self.a.next = self.controller.address.val();
        self.dqm.next = !self.controller.is_initialised.val();
        self.dq_out.next = self.controller.dq_out.val();
        self.dq_enable.next = self.controller.dq_enable.val();
        self.controller.dq_in.next = self.dq_in.val();
    }
}
