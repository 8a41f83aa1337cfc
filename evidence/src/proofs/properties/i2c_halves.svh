// The property of i2c.sv in two halves, which meet at the controller's ports. GUARD and CONTROLLER choose one.

// The controller's ports.
(* hierconn *) wire \core.control.i2c$0.bus.start , \core.control.i2c$0.bus.stop , \core.control.i2c$0.bus.write ;
(* hierconn *) wire \core.control.i2c$0.bus.read , \core.control.i2c$0.bus.pulse , \core.control.i2c$0.bus.busy ;
(* hierconn *) wire \core.control.i2c$0.bus.open , \core.control.i2c$0.bus.intact ;
(* hierconn *) wire [7:0] \core.control.i2c$0.bus.to_send ;
wire busy = \core.control.i2c$0.bus.busy , open = \core.control.i2c$0.bus.open ;
wire intact = \core.control.i2c$0.bus.intact ;
localparam START = 1, WRITE = 4, READ = 8, PULSE = 16;
wire [4:0] strobes = {
    \core.control.i2c$0.bus.pulse , \core.control.i2c$0.bus.read , \core.control.i2c$0.bus.write ,
    \core.control.i2c$0.bus.stop , \core.control.i2c$0.bus.start
};

// What the controller has been given since its last `start`. The first byte is at the top.
reg [2:0] given_bytes = 0;
reg [8 * WRITE_BYTES - 1:0] given = 0;
always @(posedge clock) begin
    if (strobes == START) given_bytes <= 0;
    if (strobes == WRITE) given_bytes <= given_bytes + 1;
    for (int i = 0; i < WRITE_BYTES; i++)
        if (strobes == WRITE && given_bytes == i)
            given[8 * (WRITE_BYTES - 1 - i) +: 8] <= \core.control.i2c$0.bus.to_send ;
end
wire is_reading = given_bytes != 0 && given[8 * (WRITE_BYTES - 1)];
wire [8 * `ADDRESS_BYTES - 1:0] given_register = given[8 * `VALUE_BYTES +: 8 * `ADDRESS_BYTES];

// All that the guard may ask of the controller.
wire keeps_contract = (strobes & (strobes - 5'd1)) == 0 && !(strobes && busy)
    && !(strobes == PULSE && open)
    && !(strobes == READ && !(intact && is_reading))
    && !(strobes == WRITE && !(intact && !is_reading && given_bytes < WRITE_BYTES))
    && given_bytes <= (is_reading ? 1 : WRITE_BYTES)
    && !(`VALUE_BYTES == 2 && given_bytes > HEADER_BYTES && given[15:8] != 0);

`ifdef GUARD
// This holds whatever the controller does, so the other half may rely on it.
wire given_is_allowed;
rules given_rules (.address(16'(given_register)), .value(given[7:0]), .is_allowed(given_is_allowed));
always @* assert (keeps_contract && (given_bytes != WRITE_BYTES || given_is_allowed));
`else
always @* begin
    assume (keeps_contract);
    if (stores) assert (given_bytes == WRITE_BYTES && {register, octet} == {given_register, given[7:0]});
    if (stores) assert (high_byte_is_zero);
end
`endif
