// Firmware that gives its own successor function, and so links neither parser nor builder.
#include "fischer.h"

enum { PROCESSES = 4, DELAY = 10, IDLE = 0, REQ, WAIT, CS };

// Fischer's protocol, in which process p has clock p.
typedef struct {
    uint8_t id, at[PROCESSES];
} state;

static uint8_t buffer[64 * 1024];

static nz_status initial(void *user, nz_transitions *out) {
    (void)user;
    return nz_transitions_add(out, &(state){0}, 0, NULL, 0, NULL, 0);
}

static nz_status transitions(void *user, const void *bytes, nz_transitions *out) {
    (void)user;
    for (uint32_t p = 0; p < PROCESSES; p++) {
        state next = *(const state *)bytes;
        uint8_t *at = &next.at[p];
        if (*at == REQ) *at = WAIT, next.id = (uint8_t)(p + 1);
        else if (*at == CS) *at = IDLE, next.id = 0;
        else if (next.id == 0) *at = REQ;
        else if (next.id == p + 1 && *at == WAIT) *at = CS;
        else continue;
        nz_constraint waited = {p, NZ_GT, DELAY};
        nz_transitions_add(out, &next, p, &waited, *at == CS, &p, *at == REQ || *at == WAIT);
    }
    return NZ_OK; // The search reports any call above that failed.
}

static nz_status describe(void *user, const void *bytes, nz_state_info *out) {
    (void)user;
    for (uint32_t p = 0; p < PROCESSES; p++) {
        uint8_t at = ((const state *)bytes)->at[p];
        nz_state_bounds(out, p, at == WAIT ? DELAY : NZ_NO_BOUND, at == REQ ? DELAY : NZ_NO_BOUND);
        if (at == REQ) nz_state_invariant(out, p, NZ_LE, DELAY);
    }
    return NZ_OK;
}

static nz_status value(void *user, const void *bytes, size_t atom, size_t element, int64_t *out) {
    (void)user, (void)element;
    *out = ((const state *)bytes)->at[atom] == CS;
    return NZ_OK;
}

static const nz_bounds BOUNDS[PROCESSES] = {{DELAY, DELAY}, {DELAY, DELAY}, {DELAY, DELAY}, {DELAY, DELAY}};
static const nz_atom ATOMS[] = {{"cs1", 0}, {"cs2", 0}};
static const nz_host HOST = {sizeof HOST, NULL, sizeof(state), BOUNDS, PROCESSES, ATOMS, 2,
                             initial, transitions, describe, value};

int main(void) {
    nz_memory *memory;
    nz_model *model;
    print("Fischer with 4 processes, from callbacks\n");
    require(nz_memory_in_buffer(buffer, sizeof buffer, &memory, &error));
    require(nz_model_from_host(memory, &HOST, &model, &error));
    check_fischer(memory, model);
    report("of flash for the library", library_flash(), 65 * 1024);
    return 0;
}
