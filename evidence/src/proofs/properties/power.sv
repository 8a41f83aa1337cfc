// The supplies, the pads, reset and video are steps of one ladder, which is taken a step at a time.
module proof;
    wire clock = 1;
    wire [2:0] rail_enable;
    wire pads_enable, reset_n;
    (* hierconn *) wire \core.control.video_run ;
    wire video_run = \core.control.video_run ;

    // From the bottom up. Losing the video clock takes a DSI link and its video away together.
`ifdef DSI
    wire link_enable;
    wire [4:0] hs_enable, lp_p, lp_n;
    eyebox_core core (.ctrl_clock(clock), .rail_enable, .pads_enable, .reset_n, .link_enable, .hs_enable, .lp_p, .lp_n);
    wire [`RAILS + 3:0] steps = {video_run, link_enable, reset_n, pads_enable, rail_enable[`RAILS - 1:0]};
    localparam TOP_STEPS = 2;
    always @* if (!pads_enable) assert ({hs_enable, lp_p, lp_n} == 0);
`else
    eyebox_core core (.ctrl_clock(clock), .rail_enable, .pads_enable, .reset_n);
    wire [`RAILS + 2:0] steps = {reset_n, video_run, pads_enable, rail_enable[`RAILS - 1:0]};
    localparam TOP_STEPS = 1;
`endif

    reg [$bits(steps) - 1:0] steps_were = 0;
    reg was_at_top = 0;
    always @(posedge clock) {steps_were, was_at_top} <= {steps, was_at_top || &steps};
    wire [$bits(steps) - 1:0] one_up = {steps_were, 1'b1};

    always @* begin
        assert (rail_enable >> `RAILS == 0);
        assert (steps == steps_were || steps == one_up || steps == steps_were >> 1
            || (&steps_were && steps == steps_were >> TOP_STEPS));
        cover (was_at_top && steps == 0);
    end
endmodule
