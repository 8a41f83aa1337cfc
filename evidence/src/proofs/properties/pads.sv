// No pin of a board top drives the panel high unless every supply is switched on. Every clock is free, so it may have
// any rate, and stop at any moment. `board` is the top, with its pins gathered.
module proof;
    wire [`PINS - 1:0] driven_high;
    wire [`RAILS - 1:0] rail_enable;
    board board (.driven_high, .rail_enable);

    reg [`PINS - 1:0] was_high = 0;
    always @($global_clock) was_high <= was_high | driven_high;
    always @* begin
        if (driven_high != 0) assert (&rail_enable);
        // All pins have been high but the open-drain ones, which come first.
        cover (&was_high[`PINS - 1:`OPEN_DRAIN_PINS] && rail_enable == 0);
    end
endmodule
