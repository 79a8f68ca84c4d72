// Firmware that declares its model with the builder, and so links no parser.
#include "fischer.h"

enum { PROCESSES = 4, DELAY = 10, IDLE = 0, REQ, WAIT, CS, LOCATIONS };

static uint8_t buffer[64 * 1024];
static nz_builder *builder;
static uint32_t tau, id;

static uint32_t edge(uint32_t first, uint32_t source, uint32_t target) {
    uint32_t own;
    require(nz_builder_edge(builder, first + source, first + target, tau, &own, &error));
    return own;
}

static void guard(uint32_t edge, uint32_t kind, uint32_t left, nz_comparison how, int64_t value) {
    require(nz_builder_guard(builder, edge, &(nz_condition){kind, left, 0, how, value}, &error));
}

static void set(uint32_t edge, uint32_t kind, uint32_t target, int64_t value) {
    require(nz_builder_action(builder, edge, &(nz_action){kind, target, 0, value}, &error));
}

// Process `number`, from 1, of Fischer's protocol. It, its clock and its label have one name.
static void declare_process(uint32_t number) {
    static const char *const names[] = {"idle", "req", "wait", "cs"};
    const char name[] = {'c', 's', (char)('0' + number), 0};
    uint32_t process, x, own, first = (number - 1) * LOCATIONS;
    require(nz_builder_process(builder, name, &process, &error));
    require(nz_builder_clock(builder, name, 1, &x, &error));
    for (uint32_t at = IDLE; at < LOCATIONS; at++)
        require(nz_builder_location(builder, process, names[at], at ? 0 : NZ_INITIAL, &own, &error));
    require(nz_builder_label(builder, first + CS, name, &error));
    nz_condition quick = {NZ_CLOCK, x, 0, NZ_LE, DELAY};
    require(nz_builder_invariant(builder, first + REQ, &quick, &error));

    for (uint32_t source = IDLE; source <= WAIT; source += WAIT) {
        guard(own = edge(first, source, REQ), NZ_INT, id, NZ_EQ, 0);
        set(own, NZ_SET_CLOCK, x, 0);
    }
    set(own = edge(first, REQ, WAIT), NZ_SET_INT, id, number);
    set(own, NZ_SET_CLOCK, x, 0);
    guard(own = edge(first, WAIT, CS), NZ_INT, id, NZ_EQ, number);
    guard(own, NZ_CLOCK, x, NZ_GT, DELAY);
    set(edge(first, CS, IDLE), NZ_SET_INT, id, 0);
}

int main(void) {
    nz_memory *memory;
    nz_model *model;
    print("Fischer with 4 processes, from the builder\n");
    require(nz_memory_in_buffer(buffer, sizeof buffer, &memory, &error));
    require(nz_builder_new(memory, "fischer", &builder, &error));
    require(nz_builder_event(builder, "tau", &tau, &error));
    require(nz_builder_int(builder, "id", 1, 0, PROCESSES, 0, &id, &error));
    for (uint32_t number = 1; number <= PROCESSES; number++) declare_process(number);
    require(nz_builder_finish(builder, &model, &error));
    nz_builder_free(builder);
    check_fischer(memory, model);
    report("of flash for the library", library_flash(), 103 * 1024);
    return 0;
}
