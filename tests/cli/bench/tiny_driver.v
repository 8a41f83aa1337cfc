// Somebody else's driver for the tiny panel: it powers it up, lights it for three frames, and powers it down.
// Pixel (x, y) is red 4x, green 8y, blue 0x5A.
`timescale 1ns / 1ps
module tiny_driver;
    parameter RESET_NS = 1_200_000;
    localparam FRAME_NS = 1_000_000;

    reg vdd = 0, van = 0, reset_n = 0, running = 0, PCLK = 0, scl_low = 0, sda_low = 0;
    wire i2c_scl = scl_low ? 1'b0 : 1'bz;
    wire i2c_sda = sda_low ? 1'b0 : 1'bz;

    reg DE = 0, HSync = 0;
    reg [23:0] data = 0;
    reg [7:0] x = 0, y = 0;
    always #142.857 PCLK = running && !PCLK;
    always @(posedge PCLK) begin
        x <= x == 84 ? 0 : x + 1;
        if (x == 84) y <= y == 40 ? 0 : y + 1;
        DE <= x < 64 && y < 32;
        HSync <= !(x >= 69 && x < 78);
        data <= x < 64 && y < 32 ? {x << 2, y << 3, 8'h5A} : 24'bx;
    end

    // The last bit of each nine stands in for the panel's acknowledge.
    task write(input [7:0] register, input [7:0] value);
        reg [26:0] bits;
        begin
            bits = {7'h2B, 2'b00, register, 1'b0, value, 1'b0};
            #5000 sda_low = 1;
            repeat (27) begin
                #5000 scl_low = 1;
                #1000 sda_low = !bits[26];
                #4000 scl_low = 0;
                bits = bits << 1;
            end
            #5000 scl_low = 1;
            #5000 scl_low = 0;
            #5000 sda_low = 0;
        end
    endtask

    initial begin
        $dumpfile("tiny.vcd");
        $dumpvars;
        #1000 vdd = 1;
        #1000 van = 1;
        #1000 running = 1;
        #RESET_NS reset_n = 1;
        #(3 * FRAME_NS) write(8'h20, 8'h43);
        #(2 * FRAME_NS) write(8'h30, 8'hA5);
        #(3 * FRAME_NS) write(8'h30, 8'h5A);
        #1000 reset_n = 0;
        #1000 running = 0;
        #1000 {DE, HSync, data} = 0;
        #1000 van = 0;
        #1000 vdd = 0;
        #1000 $finish;
    end
endmodule
