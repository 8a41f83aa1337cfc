// A techmap rule. A clock that is 1 has an edge in this step, so a free one may have any rate and phase, or stop.
(* techmap_celltype = "$dff" *)
module on_tick #(parameter WIDTH = 1, CLK_POLARITY = 1) (input CLK, input [WIDTH - 1:0] D, output [WIDTH - 1:0] Q);
    wire _TECHMAP_FAIL_ = !CLK_POLARITY;
    \$ff #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_ (.D(CLK ? D : Q), .Q(Q));
endmodule
