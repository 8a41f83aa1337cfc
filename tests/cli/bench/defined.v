// Takes the exported core from its initial values, through power-up and video, to power-down.
// It prints each stage, and stops at the first output that is X or Z.
`timescale 1ns / 1ns

module bench;
    // 0 powers down at the first active pixel; 1 waits until the panel is lit.
    parameter UNTIL_LIT = 0;

    // Icarus is slow, so both clocks are. A core that was exported for a faster one only waits longer.
    reg ctrl_clock = 0, video_clock = 0, enable = 1;
    always #500 ctrl_clock = !ctrl_clock;
    always #503 video_clock = !video_clock;

    wire [23:0] data;
    wire [3:0] fault;
    wire [2:0] rail_enable;
    wire reset_n, scl_low, sda_low, uart_tx, lit, de, hsync, vsync, pclk_enable;

    tri1 scl = scl_low ? 1'b0 : 1'bz, sda = sda_low ? 1'b0 : 1'bz;
    willing_target target (.scl(scl), .sda(sda));

    eyebox_core core (
        .ctrl_clock(ctrl_clock), .video_clock(video_clock), .video_locked(1'b1), .enable(enable),
        .rail_enable(rail_enable), .reset_n(reset_n),
        .scl_low(scl_low), .sda_low(sda_low), .scl_in(scl), .sda_in(sda),
        .uart_rx(1'b1), .uart_tx(uart_tx), .lit(lit), .fault(fault),
        .data(data), .de(de), .hsync(hsync), .vsync(vsync), .pclk_enable(pclk_enable)
    );

    // An iCE40's block RAM can read as zero just after configuration.
    initial begin
        force core.control.cpu.code$0.data = 0;
        repeat (64) @(posedge ctrl_clock);
        release core.control.cpu.code$0.data;
    end

    wire [39:0] outputs =
        {data, fault, rail_enable, reset_n, scl_low, sda_low, uart_tx, lit, de, hsync, vsync, pclk_enable};

    // Time 0 is left for the initial values to spread.
    initial #1 forever begin
        if (^outputs === 1'bx) begin
            $display("undefined at %0d ns: %b", $time, outputs);
            $finish;
        end
        @(outputs);
    end

    initial begin
        wait (reset_n === 1) $display("reset released");
        wait (de === 1 && data !== 0) $display("active video");
        if (UNTIL_LIT) wait (lit === 1) $display("lit");
        enable = 0;
        wait (rail_enable === 0) $display("powered down");
        $finish;
    end

    initial begin
        #200_000_000;
        $display("timed out");
        $finish;
    end
endmodule
