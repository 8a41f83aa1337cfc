// What makes the controller's half inductive. Each is proved too, so a wrong one fails the proof and cannot weaken it.

(* hierconn *) wire [2:0] \core.control.i2c$0.bus.phase$q ;
(* hierconn *) wire [3:0] \core.control.i2c$0.bus.bits_done$q ;
(* hierconn *) wire [8:0] \core.control.i2c$0.bus.shifter$q ;
(* hierconn *) wire [12:0] \core.control.i2c$0.bus.timer$q ;
(* hierconn *) wire \core.control.i2c$0.bus.starting$q , \core.control.i2c$0.bus.stopping$q ;
(* hierconn *) wire \core.control.i2c$0.bus.writing$q ;
(* hierconn *) wire \core.control.i2c$0.bus.whole_byte$q , \core.control.i2c$0.bus.acknowledging$q ;
(* hierconn *) wire \core.control.i2c$0.bus.at_address$q , \core.control.i2c$0.bus.target_sends$q ;
(* hierconn *) wire \core.control.i2c$0.bus.scl , \core.control.i2c$0.bus.sda ;
(* hierconn *) wire [7:0] \core.control.i2c$0.bus.scl_filter.history$q , \core.control.i2c$0.bus.sda_filter.history$q ;
wire [2:0] phase = \core.control.i2c$0.bus.phase$q ;
wire [3:0] bits_done = \core.control.i2c$0.bus.bits_done$q ;
wire [7:0] unsent = \core.control.i2c$0.bus.shifter$q [8:1];
wire [12:0] timer = \core.control.i2c$0.bus.timer$q ;
wire starting = \core.control.i2c$0.bus.starting$q , stopping = \core.control.i2c$0.bus.stopping$q ;
wire writing = \core.control.i2c$0.bus.writing$q , acknowledging = \core.control.i2c$0.bus.acknowledging$q ;
wire whole_byte = \core.control.i2c$0.bus.whole_byte$q ;
wire at_address = \core.control.i2c$0.bus.at_address$q , target_sends = \core.control.i2c$0.bus.target_sends$q ;
wire last_sampled = \core.control.i2c$0.bus.shifter$q [0];
// Each line as the controller sees it, and then its last samples, the newest at the bottom.
wire [3:0] scl_seen = {\core.control.i2c$0.bus.scl , \core.control.i2c$0.bus.scl_filter.history$q [2:0]};
wire [3:0] sda_seen = {\core.control.i2c$0.bus.sda , \core.control.i2c$0.bus.sda_filter.history$q [2:0]};
localparam IDLE = 0, LOW = 1, RISE = 2, HIGH = 3, EDGE = 4, HOLD_CYCLES = 4;

reg was_start = 0, was_write = 0, was_read = 0, has_risen = 1;
always @(posedge clock) begin
    if (strobes) {was_start, was_write, was_read} <= {strobes == START, strobes == WRITE, strobes == READ};
    has_risen <= !scl_low && (has_risen || rises);
end

reg [7:0] last_given;
always @* begin
    last_given = 0;
    for (int i = 0; i < WRITE_BYTES; i++) if (given_bytes == i + 1) last_given = given[8 * (WRITE_BYTES - 1 - i) +: 8];
end

wire is_clocked = has_risen && !scl_low;
wire has_set_sda = busy && phase != EDGE && (!scl_low || timer >= HOLD_CYCLES);
wire [3:0] since_edge = ~(4'hF << level_cycles);
wire writes = was_write && busy && intact;
wire follows = listens || (started && sda_low);
// The target is in the transfer that the controller takes itself to be in.
wire in_step = follows && intact && !(was_start && busy);
// The byte on the wire is not the one that was given, so it must never be finished.
wire is_doomed = listens && bits != 0 && (is_falsified || !writes);
wire is_pending = writes && (bits == 8 ? scl_was : bits_done < 8);
wire [2:0] taken = given_bytes - is_pending;

// The controller sees the lines late, but in time.
always @* begin
    assert (level_cycles <= SEEN_CYCLES && ((scl_seen ^ {4{scl_was}}) & since_edge) == 0);
    assert (has_risen == (scl_was || has_cut));
    if (level_cycles == 0) assert (!open && !busy && !started && scl_seen == 0);
    if (phase == LOW && timer != 0) assert (!has_risen && (is_seen || level_cycles >= timer));
    if (phase == RISE && !starting) assert (!has_cut && !(scl_was && is_seen));
    if (!scl_low && !has_risen && (listens || (busy && !starting))) assert (is_seen && phase == RISE);
    if (listens && (phase == IDLE || phase >= HIGH)) assert (scl_was ? is_seen : has_cut && !is_seen);
    if (listens && scl_was) assert (((sda_seen ^ {4{sda_was}}) & since_edge) == 0);
end

// The controller does what it was last asked, or else recovers.
always @* begin
    assert (phase <= EDGE && scl_low == (phase == LOW) && (open || !intact));
    if (was_start) assert (given_bytes == 0);
    if (was_write) assert (given_bytes != 0);
    if (was_read) assert (is_reading);
    if (writing || acknowledging) assert (whole_byte && writing != acknowledging);
    if (busy) begin
        assert (starting + stopping + whole_byte <= 1 || (starting && !stopping && !intact && !writing && !acknowledging));
        assert (open ? starting || stopping || (whole_byte && intact) : !starting && !whole_byte);
        if (intact) assert ({starting, writing, whole_byte} == {was_start, was_write, was_write || was_read});
    end
    if (!open && sda_low) assert (stopping && busy && !started);
    if (phase == EDGE) assert (starting != stopping && sda_low == starting);
    if (has_set_sda && (starting || stopping)) assert (sda_low == stopping);
    if (writes) begin
        assert (!starting && !stopping && phase != EDGE && (phase != HIGH || has_risen));
        assert (bits_done <= 8 && unsent >> bits_done == (last_given & 8'hFF >> bits_done));
        if (has_set_sda && bits_done < 8) assert (sda_low == !unsent[7]);
    end
end

// The controller clocks on only for a target that does not listen.
always @* begin
    if (target_sends) assert (!follows && !at_address);
    if (phase == LOW && starting && !intact) assert (target_sends);
    if (at_address && intact && given_bytes != 0)
        assert (given_bytes == 1 && writes && (bits_done < 8 || (phase == LOW && timer == 0)));
    if (listens && at_address && writes && bits_done == 8 && last_sampled) assert (octet[0]);
end

// The target has the bits that were given, or gets no further clock before a START or a STOP.
always @* begin
    assert (bits <= 8 && !(started && listens) && (listens || !is_falsified));
    if (started) assert (bits == 0 && bytes == 0 && high_byte_is_zero && scl_was && !sda_was);
    if (is_falsified) assert (bits != 0 && scl_was && !sda_was && !sda_low);
    if (follows && busy) assert (starting || stopping || writes);
    if (listens) begin
        assert (open && (busy || bits == 0));
        assert (is_doomed ? !scl_low : ((octet ^ last_given) & ~(8'hFF >> bits)) == 0);
        if (busy && !writes && !has_cut && !is_falsified) assert (bits == is_clocked);
        if (writes && bits_done < 8 && is_clocked && scl_was) assert (sda_was == (!sda_low && !is_falsified));
        if (phase == HIGH && starting && scl_was) assert (sda_was);
        if (phase == EDGE && scl_was) assert (sda_was == starting);
        if (phase == EDGE && starting && timer != 0) assert (!scl_was && (bits == 0 || timer <= level_cycles));
    end
    if (in_step) begin
        assert (high_byte_is_zero && !(is_reading && !is_pending));
        if (writes) assert (bits == (bits_done == 8 && is_clocked ? 0 : bits_done + is_clocked));
        if (taken != WRITE_BYTES) assert (bytes == taken);
        if (taken == 2 && `ADDRESS_BYTES == 2) assert (register[7:0] == given_register >> 8);
        if (taken >= HEADER_BYTES && taken != WRITE_BYTES) assert (register == given_register);
    end
end
