// In every cycle, the interlaced generator's picture, F and V are those of a plain raster with the mode's numbers.
module proof (input wants_to_run);
    wire clock = 1;

    // The block asks that `run` be 0 in the first cycle.
    reg is_first = 1;
`ifdef DIRECTED
    wire run = !is_first;
`else
    wire run = !is_first && wants_to_run;
`endif
    wire de, last_pixel, active_line, second_field;
    `BLOCK timing (.clock, .run, .de, .last_pixel, .active_line, .second_field);

    // Words count from EAV, and lines from 1. After a stop, the raster starts again two cycles late.
    reg [12:0] x = 0, y = 1;
    reg ran = 0, waits = 1;
    wire line_ends = x == `WORDS - 1;
    wire [12:0] next_y = y == `LINES ? 1 : y + 1;
    always @(posedge clock) begin
        {is_first, ran, waits} <= {1'b0, run, !(run && ran)};
        x <= waits || line_ends ? 0 : x + 1;
        y <= waits ? 1 : line_ends ? next_y : y;
    end

    wire shows = run && !waits;
    wire [12:0] line = shows ? y : 1;
    wire in_lines = shows && ((y >= `PICTURE_0 && y < `PICTURE_0 + `FIELD_HEIGHT)
        || (y >= `PICTURE_1 && y < `PICTURE_1 + `FIELD_HEIGHT));
    reg due_de = 0, due_last_pixel = 0, due_active_line = 0, due_second_field = 0;
    always @(posedge clock) begin
        due_de <= in_lines && x + 1 >= `WORDS - `PICTURE_WORDS && !line_ends;
        due_last_pixel <= in_lines && x + 1 == `WORDS - 1;
        due_active_line <= in_lines;
        due_second_field <= line < `FIELD_0 || line >= `FIELD_1;
    end

    always @* begin
        assert ({de, last_pixel} == {due_de, due_last_pixel});
        assert ({active_line, second_field} == {due_active_line, due_second_field});
        cover (last_pixel);
    end

`ifdef LEMMAS
    // The generator's own counters and flags. These are proved too.
    (* hierconn *) wire [12:0] \timing.word$q , \timing.coming_line$q ;
    (* hierconn *) wire \timing.last_word$q ;
    always @*
        if (!waits) begin
            assert (x < `WORDS && x == \timing.word$q && \timing.last_word$q == line_ends);
            assert (y >= 1 && y <= `LINES && \timing.coming_line$q == (x == 0 ? y : next_y));
        end
`endif
endmodule
