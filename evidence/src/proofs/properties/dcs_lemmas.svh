// What makes dcs.sv inductive. Each is proved too, so a wrong one fails the proof and cannot weaken it.

// Ports.
(* hierconn *) wire \core.control.dcs$0.busy , \core.control.dcs$0.buffer.is_long ;
(* hierconn *) wire \core.control.dcs$0.serialiser.start , \core.control.dcs$0.serialiser.take ;
(* hierconn *) wire [7:0] \core.control.dcs$0.buffer.data_type , \core.control.dcs$0.buffer.length ;
(* hierconn *) wire [7:0] \core.control.dcs$0.buffer.address , \core.control.dcs$0.buffer.stored ;
wire busy = \core.control.dcs$0.busy , holds_long = \core.control.dcs$0.buffer.is_long ;
wire [7:0] data_type = \core.control.dcs$0.buffer.data_type , held = \core.control.dcs$0.buffer.length ;
wire [7:0] pointer = \core.control.dcs$0.buffer.address , stored = \core.control.dcs$0.buffer.stored ;

// Registers.
(* hierconn *) wire [7:0] \core.control.dcs$0.buffer.bytes.words.first_word , \core.control.dcs$0.buffer.code$q ;
(* hierconn *) wire [7:0] \core.control.dcs$0.buffer.bytes.words.slot_word ;
(* hierconn *) wire \core.control.dcs$0.buffer.is_sound$q ;
(* hierconn *) wire [2:0] \core.control.dcs$0.serialiser.field$q ;
(* hierconn *) wire [4:0] \core.control.dcs$0.serialiser.count$q ;
(* hierconn *) wire [15:0] \core.control.dcs$0.serialiser.check$q ;
(* hierconn *) wire [2:0] \core.control.dcs$0.lane.stage$q , \core.control.dcs$0.lane.states$q ;
wire [2:0] stage = \core.control.dcs$0.lane.stage$q , states = \core.control.dcs$0.lane.states$q ;
(* hierconn *) wire [15:0] \core.control.dcs$0.lane.timer$q ;
(* hierconn *) wire [5:0] \core.control.power.taken$q ;
wire [5:0] ladder = \core.control.power.taken$q ;
wire [7:0] first_word = \core.control.dcs$0.buffer.bytes.words.first_word ;
wire [7:0] slot_word = \core.control.dcs$0.buffer.bytes.words.slot_word ;
wire [2:0] field = \core.control.dcs$0.serialiser.field$q ;
wire [4:0] count = \core.control.dcs$0.serialiser.count$q ;
localparam DONE = 0, ENTRY = 1, DATA_TYPE = 2, SECOND = 4, IN_ECC = 5, IN_PAYLOAD = 6, CRC = 7;

localparam IDLE = 0, WAITING = 1, ENTERING = 2, AT_MARK = 3, AT_SPACE = 4, LEAVING = 5;

// The lane is a cycle behind the stage.
reg [2:0] shown_stage = IDLE, shown_states = 0;
always @(posedge clock) {shown_stage, shown_states} <= {reset_n ? stage : 3'(IDLE), states};

reg has_moved = 0;
always @(posedge clock) has_moved <= \core.control.dcs$0.serialiser.start || \core.control.dcs$0.serialiser.take ;

wire slot_is_allowed;
rules slot_rules (.address({first_word, slot - 8'd1}), .value(slot_word), .is_allowed(slot_is_allowed));

// The number of the mark that the serialiser is at.
wire [11:0] held_end = holds_long ? PAYLOAD + 8 * held + 16 : PAYLOAD;
wire [11:0] position = field == DONE ? held_end
    : field == ENTRY ? 8 + count[2:0]
    : field <= IN_ECC ? HEADER + count
    : PAYLOAD + 8 * pointer + count;

// The bits of a byte that have arrived, if it is the transmission's `index`th.
function [7:0] arrived(input [8:0] index);
    arrived = marks / 8 > index ? 8'hFF : marks / 8 == index ? ~(8'hFF << marks[2:0]) : 0;
endfunction
wire [8:0] content = (holds_long ? PAYLOAD : HEADER + 8) / 8;

always @* begin
    if (slot == 0) assert (slot_word == first_word);
    if (busy || \core.control.dcs$0.buffer.is_sound$q ) begin
        if (held != 0) assert (\core.control.dcs$0.buffer.code$q == first_word);
        if (held > slot && slot != 0) assert (slot_is_allowed);
    end
    if (busy) begin
        assert (holds_long ? held != 0 : held == 2);
        case (field)
            DONE: ;
            ENTRY: assert (count[4:3] == 3 && pointer == 0);
            IN_PAYLOAD: assert (holds_long && count < 8 && pointer < held);
            CRC: assert (holds_long && count < 16 && pointer == held);
            default: assert (count[4:3] == field - DATA_TYPE && pointer == (!holds_long && field >= SECOND));
        endcase
        if (!has_moved && pointer == slot) assert (stored == slot_word);
        if (!has_moved && pointer == 0) assert (stored == first_word);
    end
    if (busy && reset_n) begin
        if (field != DONE && stage >= AT_MARK) assert (marks == position);
        if (field != DONE && field <= IN_ECC) assert (\core.control.dcs$0.serialiser.check$q == ecc(header));
    end
    assert ((ladder & (ladder + 6'd1)) == 0);
    // At the default control clock, each state of the lane lasts one cycle.
    assert (stage <= LEAVING && \core.control.dcs$0.lane.timer$q == 0);
    if (stage == WAITING || stage == ENTERING) assert (field == ENTRY && count == 24);
    if (stage == AT_MARK) assert (field != DONE);
    if (stage == LEAVING) assert (field == DONE && states < 4);
    if (reset_n) begin
        if (shown_stage == ENTERING) assert (marks == FIRST_MARK + (shown_states >= 4) + (shown_states >= 6));
        else if (shown_stage == AT_MARK || shown_stage == AT_SPACE) assert (marks >= 8 && marks <= held_end);
        else assert (escaping == (shown_stage == LEAVING && shown_states == 0));
    end
    if (escaping) begin
        assert (busy);
        if (field == DONE) assert (marks == held_end || marks == held_end + 1);
        assert (header[7:0] == (data_type & arrived(2)) && (header[23:8] & ~{arrived(4), arrived(3)}) == 0);
        if (holds_long) assert (header[23:8] == (held & arrived(3)));
        assert (code == (first_word & arrived(content)));
        assert (value == (slot < held ? slot_word & arrived(content + slot) : 0));
    end
end
