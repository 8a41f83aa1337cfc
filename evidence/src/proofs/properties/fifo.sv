// The nth word out of the asynchronous FIFO is the nth word in, for any two clocks.
module proof (input write_clock, read_clock, push, pop, input [`WIDTH - 1:0] word);
    localparam A = `ADDRESS_BITS;

    wire has_room, has_head;
    wire [`WIDTH - 1:0] head;
    `BLOCK fifo (.*);

    // It follows one word in each lap, which may be any: the one that the memory's stand-in keeps.
    (* hierconn *) wire [A - 1:0] \fifo.memory.words.slot ;
    wire [A - 1:0] slot = \fifo.memory.words.slot ;

    // A count of words is a lap, of which four are told apart, and an address.
    reg [A + 1:0] pushed = 0, popped = 0;
    // `later` is ahead by 0 to 2^A words. A subtraction would say the same, but takes a solver far longer.
    function within_lap(input [A + 1:0] earlier, later);
        within_lap = later[A +: 2] == earlier[A +: 2] ? earlier[A - 1:0] <= later[A - 1:0]
            : later[A +: 2] == 2'(earlier[A +: 2] + 1) && earlier[A - 1:0] >= later[A - 1:0];
    endfunction

    reg [`WIDTH - 1:0] followed = 0;
    always @(posedge write_clock)
        if (push && has_room) begin
            pushed <= pushed + 1;
            if (pushed[A - 1:0] == slot) followed <= word;
        end

    // Cycles of the read clock for which the oldest word has been waiting.
    reg [1:0] waited = 0;
    always @(posedge read_clock)
        if (pop && has_head) {popped, waited} <= {popped + 1'b1, 2'd0};
        else if (pushed != popped && waited < 2) waited <= waited + 1;

    wire shows_followed = has_head && popped[A - 1:0] == slot;
    always @* begin
        if (shows_followed) assert (head == followed);
        if (has_head) assert (pushed != popped);
        if (waited == 2) assert (has_head);
        assert (within_lap(popped, pushed));
        cover (shows_followed && popped == 2 && pushed == 4);
    end

`ifdef LEMMAS
    // Each side's pointer, and the two samples that it has of the other's. These are proved too.
    (* hierconn *) wire [A:0] \fifo.writer.count$q , \fifo.writer.other_sample$q , \fifo.writer.other_here$q ;
    (* hierconn *) wire [A:0] \fifo.reader.count$q , \fifo.reader.other_sample$q , \fifo.reader.other_here$q ;
    (* hierconn *) wire [A:0] \fifo.writer.gray , \fifo.reader.gray ;
    (* hierconn *) wire [`WIDTH - 1:0] \fifo.memory.words.slot_word ;

    reg [A + 1:0] pushed_sample = 0, pushed_view = 0, popped_sample = 0, popped_view = 0;
    always @(posedge read_clock) {pushed_view, pushed_sample} <= {pushed_sample, pushed};
    always @(posedge write_clock) {popped_view, popped_sample} <= {popped_sample, popped};
    wire [6 * (A + 2) - 1:0] counts = {pushed, pushed_sample, pushed_view, popped, popped_sample, popped_view};

    function [A:0] gray(input [A:0] count);
        gray = count ^ count >> 1;
    endfunction

    always @* begin
        assert (\fifo.writer.count$q == pushed[A:0] && \fifo.reader.count$q == popped[A:0]);
        // Only one bit changes at a time, so a sample is the old pointer or the new.
        assert (\fifo.writer.gray == gray(pushed) && \fifo.reader.gray == gray(popped));
        assert (\fifo.reader.other_sample$q == gray(pushed_sample) && \fifo.reader.other_here$q == gray(pushed_view));
        assert (\fifo.writer.other_sample$q == gray(popped_sample) && \fifo.writer.other_here$q == gray(popped_view));
        assert (waited == 0 || (waited < 3 && pushed_sample != popped));
        assert (\fifo.memory.words.slot_word == followed);
    end
    for (genvar later = 1; later < 6; later++)
        for (genvar earlier = 0; earlier < later; earlier++)
            always @* assert (within_lap(counts[earlier * (A + 2) +: A + 2], counts[later * (A + 2) +: A + 2]));
`endif
endmodule
