// The C interface to one Verilated design. shim.rs puts the design's sources and two macros around this text.

namespace {
struct OneThreadContext : VerilatedContext {
    // The default starts a pool with a thread for each core.
    OneThreadContext() { threads(1); }
};

struct Instance {
    OneThreadContext context;
    Vdesign model{&context};

    // The runtime finds its context through the thread, but instances move between threads and share them.
    void claim_thread() {
        if (VL_UNLIKELY(Verilated::threadContextp() != &context)) Verilated::threadContextp(&context);
    }
};
}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

// Stores the address of each port in `ports`. `contents` is read only during this call.
EXPORT Instance* eyebox_create(void** ports, const uint64_t* const* contents) {
    eyebox_contents = contents;
    Instance* const instance = new Instance;
    Vdesign& model = instance->model;
#define PORT(member) *ports++ = &model.member;
    EYEBOX_PORTS
    model.eval();  // Runs the initial blocks, which EYEBOX_EVAL may rely on.
    return instance;
}

EXPORT void eyebox_eval(Instance* instance) {
    instance->claim_thread();
    EYEBOX_EVAL(instance->model);
}

EXPORT void eyebox_destroy(Instance* instance) {
    instance->claim_thread();
    instance->model.final();
    delete instance;
}

// What follows runs once, at the start, and is not worth optimising.
#pragma GCC optimize("O0")
