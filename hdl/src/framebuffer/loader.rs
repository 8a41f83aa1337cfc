//! Decides which packets go into the back buffer, and when that holds a whole picture.

use rust_hdl::prelude::*;

use super::controller::BlockNumber;
use super::packets::{PacketReceiver, ReceiptSender};
use crate::bits::Slice;
use crate::step::Parts;

/// Block 0 begins a picture. After it, only the next block with the same tag is taken.
#[derive(LogicBlock, Parts)]
pub(super) struct Loader {
    pub clock: Signal<In, Clock>,
    /// These four are those of [`PacketReceiver`].
    pub rx: Signal<In, Bit>,
    pub listen: Signal<In, Bit>,
    pub fetch: Signal<In, Bits<8>>,
    pub word: Signal<Out, Bits<16>>,
    pub tx: Signal<Out, Bit>,
    /// `block` waits to be written, until the cycle after `started`.
    pub wants_write: Signal<Out, Bit>,
    pub block: Signal<Out, BlockNumber>,
    pub started: Signal<In, Bit>,
    /// The back buffer is whole. Nothing more is taken until `swapped`.
    pub wants_swap: Signal<Out, Bit>,
    pub swapped: Signal<In, Bit>,

    last_block: Constant<Bits<16>>,
    packets: PacketReceiver,
    receipts: ReceiptSender,
    tag: DFF<Bits<8>>,
    held: DFF<Bits<16>>,
    is_loading: DFF<Bit>,
    is_first: DFF<Bit>,
    is_next: DFF<Bit>,
    write_is_due: DFF<Bit>,
    swap_is_due: DFF<Bit>,
}

impl Loader {
    pub fn new(blocks: u32) -> Self {
        Self {
            clock: Signal::default(),
            rx: Signal::default(),
            listen: Signal::default(),
            fetch: Signal::default(),
            word: Signal::default(),
            tx: Signal::default(),
            wants_write: Signal::default(),
            block: Signal::default(),
            started: Signal::default(),
            wants_swap: Signal::default(),
            swapped: Signal::default(),
            last_block: Constant::new((blocks - 1).to_bits()),
            packets: PacketReceiver::default(),
            receipts: ReceiptSender::default(),
            tag: DFF::default(),
            held: DFF::default(),
            is_loading: DFF::default(),
            is_first: DFF::default(),
            is_next: DFF::default(),
            write_is_due: DFF::default(),
            swap_is_due: DFF::default(),
        }
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, tag, held, is_loading, is_first, is_next, write_is_due, swap_is_due);
        clock!(self, clock, packets, receipts);
        self.packets.rx.next = self.rx.val();
        self.packets.listen.next = self.listen.val();
        self.packets.fetch.next = self.fetch.val();
        self.word.next = self.packets.word.val();
        self.receipts.tag.next = self.tag.q.val();
        self.receipts.held.next = self.held.q.val();
        self.tx.next = self.receipts.tx.val();

        self.is_first.d.next = !self.packets.number.val().any() & !self.swap_is_due.q.val();
        self.is_next.d.next = self.is_loading.q.val()
            & (self.packets.tag.val() == self.tag.q.val())
            & (self.packets.number.val() == self.held.q.val());
        self.receipts.send.next = self.started.val();
        if self.packets.arrived.val() {
            if self.is_first.q.val() {
                self.tag.d.next = self.packets.tag.val();
                self.held.d.next = 0.into();
                self.is_loading.d.next = true;
            }
            self.write_is_due.d.next = self.is_first.q.val() | self.is_next.q.val();
            self.receipts.send.next = !self.is_first.q.val() & !self.is_next.q.val();
        }
        if self.swapped.val() {
            self.swap_is_due.d.next = false;
        }
        if self.started.val() {
            self.write_is_due.d.next = false;
            self.held.d.next = self.held.q.val() + 1;
            if self.held.q.val() == self.last_block.val() {
                self.is_loading.d.next = false;
                self.swap_is_due.d.next = true;
            }
        }
        self.wants_write.next = self.write_is_due.q.val();
        self.block.next = self.held.q.val().get_bits::<14>(0);
        self.wants_swap.next = self.swap_is_due.q.val();
    }
}
