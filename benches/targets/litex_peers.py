"""Writes LiteX's timing generator, alone and with its colour bars, as Verilog in the current folder."""

import itertools

from litex.gen.fhdl import verilog
from litex.soc.cores.video import ColorBarsPattern, VideoTimingGenerator
from litex.soc.interconnect import csr
from migen import ClockDomain, Module

# Migen reads a register's name from bytecode, which it cannot do from Python 3.11 on. The names do not matter here.
numbers = itertools.count()
csr.get_obj_var_name = lambda name=None, default=None: name or f"register{next(numbers)}"


def write(file_name: str, with_bars: bool) -> None:
    """No bus reaches the registers, so synthesis fixes the mode. Only what a panel needs is a port."""
    top = Module()
    top.clock_domains.cd_sys = ClockDomain("sys", reset_less=True)
    top.submodules.timing = timing = VideoTimingGenerator(default_video_timings="1024x768@60Hz")
    source = timing.source
    ports = {top.cd_sys.clk}
    if with_bars:
        top.submodules.bars = bars = ColorBarsPattern()
        top.comb += source.connect(bars.vtg_sink)
        source = bars.source
        ports |= {source.r, source.g, source.b}
    top.comb += source.ready.eq(1)
    ports |= {source.de, source.hsync, source.vsync}
    verilog.convert(top, ios=ports, name="top", platform=Platform()).write(file_name)


class Platform:
    """All that LiteX's Verilog writer asks of a board."""

    device: str = "ice40-hx8k"


write("litex-timing.v", with_bars=False)
write("litex-bars.v", with_bars=True)
