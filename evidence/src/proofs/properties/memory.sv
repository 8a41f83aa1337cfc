// Stands in for a RAM. It keeps word 0 and one other, which may be any, and reads as anything elsewhere. So it does
// all that the RAM can, and a word that is read as it is written is garbage too.
module two_words #(parameter ADDRESS_BITS = 1, WIDTH = 1) (
    input read_clock, write_clock, write_enable,
    input [ADDRESS_BITS - 1:0] read_address, write_address,
    input [WIDTH - 1:0] write_data,
    output reg [WIDTH - 1:0] read_data
);
`ifdef SLOT
    wire [ADDRESS_BITS - 1:0] slot = `SLOT;
`else
    wire [ADDRESS_BITS - 1:0] slot = $anyconst;
`endif
    wire [WIDTH - 1:0] garbage = $anyseq;
    reg [WIDTH - 1:0] first = 0, other = 0;
    wire [WIDTH - 1:0] first_word = first, slot_word = other;
    always @(posedge write_clock) begin
        if (write_enable && write_address == 0) first <= write_data;
        if (write_enable && write_address == slot) other <= write_data;
    end
    always @(posedge read_clock)
        if (write_enable && write_address == read_address) read_data <= garbage;
        else if (read_address == slot) read_data <= slot_word;
        else if (read_address == 0) read_data <= first_word;
        else read_data <= garbage;
endmodule
