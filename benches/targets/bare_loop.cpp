// The baseline for `sim`: the core's two clocks and its recorded inputs, with no panel and no checks.
// Prints the number of control cycles in which `lit` was 1.

#include <cstdio>

#include "Veyebox_core.h"

int main() {
    VerilatedContext context;
    context.threads(1);
    Veyebox_core core{&context};
    const auto cycle = [&](CData& clock) {
        clock = 1;
        core.eval();
        clock = 0;
        core.eval();
    };
    core.eval();

    // Two bytes for each control cycle: the inputs, and the number of video cycles before it.
    std::FILE* const recording = std::fopen("recording.bin", "rb");
    if (!recording) return 1;
    unsigned long lit_cycles = 0;
    for (int inputs; (inputs = getc_unlocked(recording)) != EOF;) {
        core.video_locked = inputs & 1;
        core.enable = inputs >> 1 & 1;
        core.scl_in = inputs >> 2 & 1;
        core.sda_in = inputs >> 3 & 1;
        core.uart_rx = inputs >> 4 & 1;
        for (int left = getc_unlocked(recording); left > 0; left--) cycle(core.video_clock);
        cycle(core.ctrl_clock);
        lit_cycles += core.lit;
    }
    std::printf("%lu", lit_cycles);
}
