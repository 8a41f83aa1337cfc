// A techmap rule. ABC knows no covers, but a counterexample to the opposite is a trace that reaches one.
(* techmap_celltype = "$cover" *)
module never (input A, EN);
    \$assert _TECHMAP_REPLACE_ (.A(!A), .EN(EN));
endmodule
