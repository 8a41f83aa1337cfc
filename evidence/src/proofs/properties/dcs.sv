// No command on lane 0 breaks a rule, and each transmission is one packet with a sound header. The receiver here knows
// D-PHY's escape mode and DSI's packets, and sees only pins.
module proof;
    wire clock = 1;
    wire reset_n;
    wire [4:0] hs_enable, lp_p, lp_n;
    eyebox_core core (.ctrl_clock(clock), .reset_n, .hs_enable, .lp_p, .lp_n);

    // It judges one parameter, which may be any: the one that the packet buffer's stand-in keeps.
    (* hierconn *) wire [7:0] \core.control.dcs$0.buffer.bytes.words.slot ;
    wire [7:0] slot = \core.control.dcs$0.buffer.bytes.words.slot ;

    localparam STOP = 2'b11, ONE = 2'b10, ZERO = 2'b01, SPACE = 2'b00;
    // Marks are numbered so that bytes begin at multiples of 8. Two enter escape mode, and eight say that data follows.
    localparam FIRST_MARK = 6, HEADER = 16, ECC = 40, PAYLOAD = 48;
    localparam [15:0] LEAD_IN = 16'b10000111_01_000000;

    wire [1:0] lane = {lp_p[0], lp_n[0]};
    reg [1:0] lane_was = STOP;
    reg was_escaping = 0;
    wire escaping = reset_n && lane != STOP && (was_escaping || lane == ONE);
    // A mark counts from the moment it appears, so the one that ends a transmission is counted too.
    wire has_mark = escaping && lane != SPACE && lane != lane_was;
    wire mark = lane == ONE;

    // Each of these is as it was before this cycle, and then as it is after it.
    reg [11:0] marks_were = FIRST_MARK, marks;
    reg [23:0] header_was = 0, header;
    reg [7:0] code_was = 0, code, value_was = 0, value;
    always @(posedge clock) begin
        {lane_was, was_escaping} <= {reset_n ? lane : STOP, escaping};
        {marks_were, header_was, code_was, value_was} <= {marks, header, code, value};
    end

    // Any type of packet is taken for a write: the command, then its parameters. A short one has them in its header.
    wire is_long = header_was[3:0] >= 4'h9 && header_was[3:0] <= 4'hE;
    wire [7:0] length = is_long ? header_was[15:8] : 2;
    wire [8:0] content_byte = marks_were / 8 - (is_long ? PAYLOAD : HEADER + 8) / 8;
    wire in_content = content_byte < length;
    wire [11:0] packet_end = is_long ? PAYLOAD + 8 * length + 16 : PAYLOAD;
    always @* begin
        {marks, header, code, value} = {marks_were, header_was, code_was, value_was};
        if (!escaping) begin
            marks = FIRST_MARK;
            {header, code, value} = 0;
        end else if (has_mark) begin
            marks = marks_were + 1;
            if (marks_were >= HEADER && marks_were < ECC) header[5'(marks_were - HEADER)] = mark;
            if (in_content && content_byte == 0) code[marks_were[2:0]] = mark;
            if (in_content && content_byte == slot) value[marks_were[2:0]] = mark;
        end
    end
    wire stores = has_mark && in_content && content_byte == slot && slot != 0 && marks_were[2:0] == 7;

    function [7:0] ecc(input [23:0] word);
        ecc = {
            ^(word & 24'hEFFC00), ^(word & 24'hDF03F0), ^(word & 24'hB8E38E),
            ^(word & 24'h749A6D), ^(word & 24'hF2555B), ^(word & 24'hF12CB7)
        };
    endfunction
    wire [7:0] due_ecc = ecc(header_was);

    wire is_guarded, is_allowed;
    rules rules (.address({code, slot - 8'd1}), .value, .is_guarded, .is_allowed);
    always @* begin
        if (stores) assert (is_allowed);
        // All that could make a receiver see other bytes than these.
        if (escaping) assert (!hs_enable[0] && header[23:16] * is_long == 0);
        if (has_mark) assert (lane_was == (was_escaping ? SPACE : STOP) && marks_were <= packet_end);
        if (has_mark && marks_were < HEADER) assert (mark == LEAD_IN[marks_were[3:0]]);
        if (has_mark && marks_were / 8 == ECC / 8) assert (mark == due_ecc[marks_were[2:0]]);
        cover (stores && is_guarded);
    end

`ifdef LEMMAS
    `include "dcs_lemmas.svh"
`endif
endmodule
