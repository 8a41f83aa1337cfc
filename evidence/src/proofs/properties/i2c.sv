// No write on the I2C lines breaks a rule. The target here follows NXP UM10204 rev. 7, and sees only pins.
module proof (input wants_scl, wants_sda);
    wire clock = 1;
    // The target's address, the register's, and one value.
    localparam HEADER_BYTES = 1 + `ADDRESS_BYTES, WRITE_BYTES = HEADER_BYTES + `VALUE_BYTES;
    // The controller has seen a level of SCL that lasted this long.
    localparam SEEN_CYCLES = 5;

    wire scl_low, sda_low, reset_n, other_pulls_scl, other_pulls_sda;
    wire scl = !scl_low && !other_pulls_scl, sda = !sda_low && !other_pulls_sda;
    eyebox_core core (.ctrl_clock(clock), .scl_in(scl), .sda_in(sda), .scl_low, .sda_low, .reset_n);

    // If both lines change at once, SDA moved while SCL was low.
    reg scl_was = 1, sda_was = 1;
    always @(posedge clock) {scl_was, sda_was} <= {scl, sda};
    wire rises = !scl_was && scl, falls = scl_was && !scl;
    wire start = scl_was && scl && sda_was && !sda, stop = scl_was && scl && !sda_was && sda;

    // The target answers to every address, and takes every byte as its eighth clock falls, acknowledged or not.
    reg started = 0, listens = 0, high_byte_is_zero = 1;
    reg [3:0] bits = 0;
    reg [2:0] bytes = 0;
    reg [7:0] octet = 0;
    reg [8 * `ADDRESS_BYTES - 1:0] register = 0;
    wire takes_byte = reset_n && listens && falls && bits == 8;
    wire stores = takes_byte && bytes == WRITE_BYTES - 1;
    always @(posedge clock)
        if (!reset_n || start || stop) begin
            started <= reset_n && start;
            {listens, bits, bytes} <= 0;
            high_byte_is_zero <= 1;
        end else if (started && falls) begin
            started <= 0;
            // A transfer that another device starts is its own.
            listens <= sda_low;
        end else if (listens && rises) begin
            bits <= bits == 8 ? 0 : bits + 1;
            if (bits < 8) octet[7 - bits] <= sda;
        end else if (stores) begin
            register <= register + 1;
            bytes <= HEADER_BYTES;
        end else if (takes_byte) begin
            bytes <= bytes + 1;
            if (bytes == 0) listens <= !octet[0];
            else if (bytes < HEADER_BYTES) register <= {register, octet};
            else high_byte_is_zero <= octet == 0;
        end

    // The other device does as it likes with SDA, and stretches any clock. It may also cut a clock short, but not so
    // early or so briefly that the controller cannot see it, not twice running, and not in a bit that it has falsified.
    reg [2:0] level_cycles = 0;
    reg has_cut = 0, is_falsified = 0;
    wire is_seen = level_cycles == SEEN_CYCLES;
    wire may_cut = is_seen && !has_cut && !is_falsified;
    always @(posedge clock) begin
        level_cycles <= scl != scl_was ? 1 : level_cycles + !is_seen;
        has_cut <= !scl_low && (has_cut || falls);
        if (!reset_n || start || stop) is_falsified <= 0;
        else if (rises) is_falsified <= listens && bits < 8 && !sda && !sda_low;
    end
`ifdef DIRECTED
    assign other_pulls_scl = 0;
    // It spoils the first bit of a value, if that is a 1.
`ifdef SPOILS
    assign other_pulls_sda = listens && bytes == WRITE_BYTES - 1 && (scl_was ? bits == 1 : bits == 0);
`else
    assign other_pulls_sda = 0;
`endif
`else
    assign other_pulls_scl = scl_was ? wants_scl && may_cut : wants_scl || (has_cut && !is_seen);
    assign other_pulls_sda = wants_sda;
`endif

    wire is_guarded, is_allowed;
    rules rules (.address(16'(register)), .value(octet), .is_guarded, .is_allowed);
    always @* cover (stores && is_guarded);

`ifdef GUARD
    `include "i2c_halves.svh"
`elsif CONTROLLER
    `include "i2c_halves.svh"
`ifdef LEMMAS
    `include "i2c_lemmas.svh"
`endif
`else
    always @* if (stores) assert (is_allowed && high_byte_is_zero);
`endif
endmodule
