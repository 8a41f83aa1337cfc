// Stand-ins for the vendors' cells. A pin reads 1 while it is driven high, and 0 while it is low or floats.
// Whatever a data register gives may be anything, at any time.

// iCE40. Lattice iCE Technology Library.
module SB_IO #(parameter [5:0] PIN_TYPE = 0) (
    output PACKAGE_PIN, D_IN_0,
    input OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_0, D_OUT_1
);
    reg enable_register = 0;
    if (PIN_TYPE[5:4] == 2'b11) always @(posedge OUTPUT_CLK) enable_register <= OUTPUT_ENABLE;
    wire [3:0] enables = {enable_register, OUTPUT_ENABLE, 1'b1, 1'b0};
    wire registered = $anyseq;
    assign PACKAGE_PIN = enables[PIN_TYPE[5:4]] && (PIN_TYPE[3:2] == 2'b10 ? D_OUT_0 : registered);
    assign D_IN_0 = $anyseq;
endmodule

// ECP5. Lattice FPGA-TN-02032 and -02035.
module OBZ (input I, T, output O);
    assign O = I && !T;
endmodule

module BB (input I, T, output B, O);
    assign B = I && !T;
    assign O = $anyseq;
endmodule

module ODDRX1F (input SCLK, RST, D0, D1, output Q);
    assign Q = $anyseq;
endmodule

module ODDRX2F (input SCLK, ECLK, RST, D0, D1, D2, D3, output Q);
    assign Q = $anyseq;
endmodule
