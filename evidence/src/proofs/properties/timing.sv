// In every cycle, the timing generator's outputs are those of a plain raster with the standard's numbers.
module proof (input wants_to_run);
    wire clock = 1;
    localparam H_START = `H_SYNC + `H_BACK_PORCH, H_END = H_START + `H_ACTIVE, H_TOTAL = H_END + `H_FRONT_PORCH;
    localparam V_START = `V_SYNC + `V_BACK_PORCH, V_END = V_START + `V_ACTIVE, V_TOTAL = V_END + `V_FRONT_PORCH;

`ifdef DIRECTED
    wire run = 1;
`else
    wire run = wants_to_run;
`endif
    wire de, hsync, vsync, last_pixel, active_line, last_line;
    `BLOCK timing (.*);

    // Counted from the leading edges of the sync pulses. After a stop, the raster starts again a cycle late.
    reg [12:0] x = 0, y = 0;
    reg waits = 0;
    wire line_ends = x == H_TOTAL - 1, frame_ends = line_ends && y == V_TOTAL - 1;
    always @(posedge clock) begin
        waits <= !run;
        x <= waits || line_ends ? 0 : x + 1;
        y <= waits || frame_ends ? 0 : y + line_ends;
    end

    wire shows = run && !waits;
    wire in_lines = shows && y >= V_START && y < V_END;
    reg due_de = 0, due_hsync = 0, due_vsync = 0, due_last_pixel = 0, due_active_line = 0, due_last_line = 0;
    always @(posedge clock) begin
        due_hsync <= shows && x < `H_SYNC;
        due_vsync <= shows && y < `V_SYNC;
        due_de <= in_lines && x >= H_START && x < H_END;
        due_last_pixel <= in_lines && x == H_END - 1;
        due_active_line <= in_lines;
        due_last_line <= in_lines && y == V_END - 1;
    end

    always @* begin
        assert ({hsync, vsync} == ({due_hsync, due_vsync} ^ {1'(`H_NEGATIVE), 1'(`V_NEGATIVE)}));
        assert ({de, last_pixel, active_line, last_line} == {due_de, due_last_pixel, due_active_line, due_last_line});
        cover (last_pixel);
    end

`ifdef LEMMAS
    // The generator's own counters and flags. These are proved too.
    (* hierconn *) wire [12:0] \timing.position$0$q , \timing.position$1$q ;
    (* hierconn *) wire [3:0] \timing.progress$0$q , \timing.progress$1$q ;
    wire [3:0] across = \timing.progress$0$q , down = \timing.progress$1$q ;
    always @*
        if (waits) begin
            assert (across[3] && down[3] && !across[1] && !down[1]);
        end else begin
            assert (x < H_TOTAL && x == \timing.position$0$q && y < V_TOTAL && y == \timing.position$1$q );
            assert (across == {line_ends, x >= H_END, x >= H_START, x >= `H_SYNC});
            assert (down == {y == V_TOTAL - 1, y >= V_END, y >= V_START, y >= `V_SYNC});
        end
`endif
endmodule
