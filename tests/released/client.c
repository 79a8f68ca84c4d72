// Calls every function of release 0.1.0, and checks what it gives.
#include <nonzeno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static nz_error error;

static void expect(bool holds, int line) {
    if (holds) return;
    printf("line %d fails; the last error is: %s\n", line, error.message);
    exit(1);
}

#define EXPECT(condition) expect(condition, __LINE__)
#define OK(call) EXPECT((call) == NZ_OK)

// A struct that grows, at its released size, and bytes after it that the library must leave alone.
#define GUARD 0x5a5a5a5a5a5a5a5aULL
#define GUARDED(type, name) \
    struct { type value; uint64_t guard; } name = {{.size = sizeof(type)}, GUARD}

static const char *const LIT[] = {"lit"};

static const char LAMP[] = "system:lamp\nevent:press\nevent:fade\nclock:1:x\nint:1:0:9:7:n\n"
                           "process:Lamp\n"
                           "location:Lamp:off{initial:}\n"
                           "location:Lamp:on{invariant: x <= 2 : labels: lit}\n"
                           "edge:Lamp:off:on:press{do: x = 0}\n"
                           "edge:Lamp:on:off:fade{provided: x >= 2}\n";

static const char ZENO[] = "system:zeno\nevent:e\nclock:1:x\nprocess:P\n"
                           "location:P:a{initial: : invariant: x <= 5 : labels: lit}\n"
                           "edge:P:a:a:e{colour: red}\n";

static bool is(nz_name name, const char *text) {
    return name.length == strlen(text) && memcmp(name.text, text, name.length) == 0;
}

static nz_model *parse(nz_memory *memory, const char *text) {
    nz_model *model;
    OK(nz_model_parse(memory, text, strlen(text), &model, &error));
    return model;
}

// The verdict on `formula`, or on the label if that is NULL.
static nz_verdict decide(nz_memory *memory, nz_model *model, const char *formula,
                         uint32_t algorithm, uint32_t flags) {
    GUARDED(nz_options, options);
    nz_search *search;
    nz_verdict verdict;
    options.value.algorithm = algorithm;
    options.value.flags = flags;
    OK(formula ? nz_search_ltl(memory, model, formula, &options.value, &search, &error)
               : nz_search_labels(memory, model, LIT, 1, &options.value, &search, &error));
    OK(nz_search_run(search, &verdict, &error));
    nz_search_free(search);
    return verdict;
}

static void *allocate(void *user, size_t size, size_t alignment) {
    EXPECT(alignment <= 16);
    *(size_t *)user += size;
    return malloc(size);
}

static void release(void *user, void *block, size_t size) {
    *(size_t *)user -= size;
    free(block);
}

static void memories(void) {
    static char buffer[1 << 17];
    size_t held = 0;
    nz_hooks hooks = {sizeof hooks, &held, allocate, release};
    nz_memory *memory[2];
    OK(nz_memory_in_buffer(buffer, sizeof buffer, &memory[0], &error));
    OK(nz_memory_with_hooks(&hooks, 1 << 20, &memory[1], &error));
    EXPECT(held > 0);
    for (int i = 0; i < 2; i++) {
        size_t empty = nz_memory_used(memory[i]);
        nz_model *model = parse(memory[i], LAMP);
        EXPECT(decide(memory[i], model, NULL, NZ_OPTIMIZED, 0) == NZ_NON_EMPTY);
        nz_model_free(model);
        EXPECT(nz_memory_used(memory[i]) == empty && nz_memory_peak(memory[i]) > empty);
        OK(nz_memory_set_limit(memory[i], empty, &error));
        EXPECT(nz_model_parse(memory[i], LAMP, strlen(LAMP), &model, NULL) == NZ_ERROR_OUT_OF_MEMORY);
        nz_memory_free(memory[i]);
    }
    EXPECT(held == 0);
}

static void errors(nz_memory *memory) {
    nz_model *model;
    nz_search *search;
    EXPECT(nz_model_parse(memory, "system:s\nplace", 14, &model, &error) == NZ_ERROR_SYNTAX);
    EXPECT(!model && error.status == NZ_ERROR_SYNTAX && error.line == 2 && error.column == 1);
    EXPECT(strlen(error.message) > 0);
    EXPECT(nz_model_parse(NULL, "", 0, &model, &error) == NZ_ERROR_ARGUMENT);
    model = parse(memory, ZENO);
    EXPECT(nz_search_ltl(memory, model, "F nothing", NULL, &search, &error) == NZ_ERROR_INVALID);
    EXPECT(nz_model_warning(model, 0, &error) && error.line == 6);
    EXPECT(!nz_model_warning(model, 100, &error));
    nz_model_free(model);
}

static void options(nz_memory *memory) {
    nz_model *lamp = parse(memory, LAMP), *zeno = parse(memory, ZENO);
    uint32_t harmless = NZ_SAME_STATE | NZ_NO_SUBSUMPTION | NZ_EXTRAPOLATION_M | NZ_SCALAR;
    EXPECT(decide(memory, zeno, NULL, NZ_OPTIMIZED, harmless) == NZ_EMPTY);
    EXPECT(decide(memory, zeno, NULL, NZ_GZG, 0) == NZ_EMPTY);
    EXPECT(decide(memory, zeno, NULL, NZ_SNZ, 0) == NZ_EMPTY);
    EXPECT(decide(memory, zeno, NULL, NZ_OPTIMIZED, NZ_ALLOW_ZENO) == NZ_NON_EMPTY);
    EXPECT(decide(memory, lamp, "F lit", NZ_OPTIMIZED, NZ_IDLE) == NZ_NON_EMPTY);
    EXPECT(decide(memory, lamp, "F lit", NZ_OPTIMIZED, NZ_NO_IDLE) == NZ_EMPTY);
    nz_model_free(lamp);
    nz_model_free(zeno);
}

static void witnesses(nz_memory *memory) {
    GUARDED(nz_stats, stats);
    GUARDED(nz_lasso, lasso);
    GUARDED(nz_step, step);
    GUARDED(nz_edge, edge);
    nz_model *model = parse(memory, LAMP);
    nz_search *search;
    nz_witness *witness;
    nz_verdict verdict;
    nz_name name;
    int64_t value;
    OK(nz_search_labels(memory, model, LIT, 1, NULL, &search, &error));
    OK(nz_search_step(search, 1, &verdict, &error));
    EXPECT(verdict == NZ_UNKNOWN_STEP_LIMIT);
    nz_search_cancel(search);
    OK(nz_search_run(search, &verdict, &error));
    EXPECT(verdict == NZ_UNKNOWN_STOPPED);
    OK(nz_search_run(search, &verdict, &error));
    EXPECT(verdict == NZ_NON_EMPTY);
    OK(nz_search_stats(search, &stats.value, &error));
    EXPECT(stats.value.visited >= 2 && stats.value.stored >= 2 && stats.value.transitions >= 2);

    OK(nz_search_witness(search, 3, &witness, &error));
    OK(nz_witness_lasso(witness, &lasso.value, &error));
    EXPECT(lasso.value.cycle == 2 && lasso.value.run == lasso.value.stem + 6 && !lasso.value.zeno);
    // The second step of any run leaves `on`, after exactly 2 time units.
    OK(nz_witness_step(witness, 1, &step.value, &error));
    EXPECT(step.value.id_count == 1 && step.value.ids[0] == 1);
    EXPECT(step.value.delay_numerator == 2 && step.value.delay_denominator == 1);
    OK(nz_model_location(model, step.value.source, step.value.state_size, 0, &name, &error));
    EXPECT(is(name, "on"));
    OK(nz_model_int(model, step.value.target, step.value.state_size, 0, &value, &error));
    EXPECT(value == 7);
    OK(nz_model_edge(model, 1, &edge.value, &error));
    EXPECT(is(edge.value.process, "Lamp") && is(edge.value.event, "fade") && edge.value.line == 10);
    EXPECT(is(edge.value.source, "on") && is(edge.value.target, "off"));
    EXPECT(stats.guard == GUARD && lasso.guard == GUARD);
    EXPECT(step.guard == GUARD && edge.guard == GUARD);
    nz_model_free(model);
    nz_search_free(search);
    nz_witness_free(witness);
}

static void explanations(nz_memory *memory) {
    nz_model *model = parse(memory, ZENO);
    nz_search *search;
    nz_verdict verdict;
    nz_reason reason;
    size_t count;
    OK(nz_search_labels(memory, model, LIT, 1, NULL, &search, &error));
    OK(nz_search_run(search, &verdict, &error));
    OK(nz_search_explain(search, &reason, 1, &count, &error));
    EXPECT(count == 1 && reason.kind == NZ_BLOCKING);
    EXPECT(reason.clock == 0 && reason.line == 5 && reason.value == 5);
    nz_search_free(search);
    nz_model_free(model);
}

static void builders(nz_memory *memory) {
    nz_builder *builder;
    nz_model *model;
    uint32_t x, n, p, q, e, off, on, other, press, fade, follow;
    OK(nz_builder_new(memory, "lamp", &builder, &error));
    OK(nz_builder_clock(builder, "x", 2, &x, &error));
    OK(nz_builder_int(builder, "n", 1, 0, 9, 0, &n, &error));
    OK(nz_builder_process(builder, "P", &p, &error));
    OK(nz_builder_process(builder, "Q", &q, &error));
    OK(nz_builder_event(builder, "e", &e, &error));
    OK(nz_builder_location(builder, p, "off", NZ_INITIAL | NZ_URGENT | NZ_COMMITTED, &off, &error));
    OK(nz_builder_location(builder, p, "on", 0, &on, &error));
    OK(nz_builder_location(builder, q, "other", NZ_INITIAL, &other, &error));
    OK(nz_builder_label(builder, on, "lit", &error));
    OK(nz_builder_edge(builder, off, on, e, &press, &error));
    OK(nz_builder_edge(builder, on, off, e, &fade, &error));
    OK(nz_builder_edge(builder, other, other, e, &follow, &error));
    EXPECT(q == 1 && other == 2 && follow == 2);

    nz_sync_member members[] = {{p, e, 0}, {q, e, 0}};
    nz_condition short_stay = {NZ_CLOCK, x, 0, NZ_LE, 2};
    nz_condition together = {NZ_DIFFERENCE, x, x + 1, NZ_EQ, 0};
    nz_condition counted = {NZ_INT, n, 0, NZ_NE, 0};
    nz_action actions[] = {{NZ_SET_CLOCK, x, 0, 0}, {NZ_COPY_CLOCK, x + 1, x, 0},
                           {NZ_SET_INT, n, 0, 3}, {NZ_COPY_INT, n, n, 2}};
    OK(nz_builder_sync(builder, members, 2, &error));
    OK(nz_builder_invariant(builder, on, &short_stay, &error));
    OK(nz_builder_guard(builder, fade, &together, &error));
    OK(nz_builder_guard(builder, fade, &counted, &error));
    for (int i = 0; i < 4; i++) OK(nz_builder_action(builder, press, &actions[i], &error));
    OK(nz_builder_invariant_text(builder, on, "x[1] <= 3", &error));
    OK(nz_builder_guard_text(builder, fade, "x[0] > 1", &error));
    OK(nz_builder_action_text(builder, fade, "n = 1", &error));
    OK(nz_builder_finish(builder, &model, &error));
    nz_builder_free(builder);
    EXPECT(decide(memory, model, NULL, NZ_OPTIMIZED, 0) == NZ_NON_EMPTY);
    EXPECT(decide(memory, model, "G(lit -> n == 5)", 0, 0) == NZ_EMPTY);
    EXPECT(decide(memory, model, "G(lit -> F[<=2] n == 1)", 0, 0) == NZ_EMPTY);
    EXPECT(decide(memory, model, "G(lit -> F[<2] n == 1)", 0, 0) == NZ_NON_EMPTY);
    nz_model_free(model);
}

// The lamp as callbacks. Its state is one byte, 1 for on, and `user` holds its longest stay.
static nz_status initial(void *user, nz_transitions *out) {
    char off = 0;
    (void)user;
    return nz_transitions_add(out, &off, 0, NULL, 0, NULL, 0);
}

static nz_status transitions(void *user, const void *state, nz_transitions *out) {
    char next = !*(const char *)state;
    nz_constraint waited = {0, NZ_GE, 1};
    uint32_t clock = 0;
    (void)user;
    return next ? nz_transitions_add(out, &next, 1, NULL, 0, &clock, 1)
                : nz_transitions_add(out, &next, 2, &waited, 1, NULL, 0);
}

static nz_status describe(void *user, const void *state, nz_state_info *out) {
    if (*(const char *)state) return nz_state_invariant(out, 0, NZ_LE, *(int64_t *)user);
    OK(nz_state_bounds(out, 0, NZ_NO_BOUND, NZ_NO_BOUND));
    return nz_state_urgent(out);
}

static nz_status value(void *user, const void *state, size_t atom, size_t element, int64_t *out) {
    (void)user;
    EXPECT(atom == 0 && element == 0);
    *out = *(const char *)state;
    return NZ_OK;
}

static void hosts(nz_memory *memory) {
    int64_t stay = 2;
    nz_bounds bounds = {1, 2};
    nz_atom atom = {"lit", 0};
    struct { nz_host value; uint64_t guard; } host = {
        {.size = sizeof(nz_host), .user = &stay, .state_size = 1, .bounds = &bounds, .clocks = 1,
         .atoms = &atom, .atom_count = 1, .initial = initial, .transitions = transitions,
         .describe = describe, .value = value},
        GUARD};
    nz_model *model;
    OK(nz_model_from_host(memory, &host.value, &model, &error));
    EXPECT(decide(memory, model, NULL, NZ_OPTIMIZED, 0) == NZ_NON_EMPTY);
    EXPECT(decide(memory, model, "F lit", NZ_OPTIMIZED, 0) == NZ_EMPTY);
    stay = 0;
    EXPECT(decide(memory, model, NULL, NZ_OPTIMIZED, 0) == NZ_EMPTY);
    nz_model_free(model);
}

static void monitors(nz_memory *memory) {
    GUARDED(nz_property_options, options);
    const char *others[] = {"c"};
    nz_property *property;
    nz_monitor *monitor;
    nz_monitor_verdict verdict;
    uint32_t a, b;
    uint64_t deadline;
    options.value.ticks_per_unit = 10;
    options.value.capacity = 8;
    OK(nz_property_pattern(memory, "G(a -> F[<=30] b)", others, 1, &options.value, &property, &error));
    OK(nz_property_event(property, "a", &a, &error));
    OK(nz_property_event(property, "b", &b, &error));
    OK(nz_monitor_new(memory, property, &monitor, &error));
    nz_property_free(property);
    OK(nz_monitor_observe_units(monitor, 1.5, a, &verdict, &error));
    OK(nz_monitor_deadline(monitor, &deadline, &error));
    EXPECT(verdict == NZ_INCONCLUSIVE && deadline == 316);
    OK(nz_monitor_observe(monitor, deadline, NZ_NO_EVENT, &verdict, &error));
    EXPECT(verdict == NZ_VIOLATED);
    OK(nz_monitor_reset(monitor, &error));
    OK(nz_monitor_observe_between(monitor, 5, 9, b, &verdict, &error));
    OK(nz_monitor_deadline(monitor, &deadline, &error));
    EXPECT(verdict == NZ_INCONCLUSIVE && deadline == UINT64_MAX);
    nz_monitor_free(monitor);

    // The first event is `a`; and its negation.
#define FIRST(event) "system:s\nevent:a\nevent:b\nprocess:P\nlocation:P:l{initial:}\n" \
    "location:P:m{labels: lit}\nedge:P:l:m:" event "\nedge:P:m:m:a\nedge:P:m:m:b\n"
    nz_model *automaton = parse(memory, FIRST("a")), *negation = parse(memory, FIRST("b"));
    options.value.flags = NZ_EXACT_TIMES;
    OK(nz_property_new(memory, automaton, LIT, 1, negation, LIT, 1, &options.value, &property, &error));
    OK(nz_property_event(property, "a", &a, &error));
    OK(nz_monitor_new(memory, property, &monitor, &error));
    EXPECT(nz_monitor_observe_between(monitor, 1, 2, a, &verdict, &error) == NZ_ERROR_ARGUMENT);
    OK(nz_monitor_observe(monitor, 1, a, &verdict, &error));
    EXPECT(verdict == NZ_SATISFIED);
    nz_monitor_free(monitor);
    nz_property_free(property);
    nz_model_free(automaton);
    nz_model_free(negation);
}

// One clock: entry 1 bounds it from below, and entry 2 from above.
static void matrices(void) {
    int32_t zone[4], all[4], bound, limits[] = {0, 3};
    bool yes;
    OK(nz_dbm_set_universe(all, 2, &error));
    OK(nz_dbm_set_zero(zone, 2, &error));
    EXPECT(zone[1] == 1 && zone[2] == 1 && all[2] == NZ_DBM_INFINITY);
    OK(nz_dbm_up(zone, 2, &error));
    EXPECT(zone[2] == NZ_DBM_INFINITY);
    OK(nz_dbm_bound(5, true, &bound, &error));
    OK(nz_dbm_constrain(zone, 2, 1, 0, bound, &yes, &error));
    EXPECT(yes && zone[2] == 10);
    OK(nz_dbm_includes(zone, 2, all, &yes, &error));
    EXPECT(!yes);
    OK(nz_dbm_assign(zone, 2, 1, 1, 2, &error));
    EXPECT(zone[1] == -3 && zone[2] == 14);
    OK(nz_dbm_intersect(all, 2, zone, &yes, &error));
    EXPECT(yes && memcmp(all, zone, sizeof zone) == 0);
    OK(nz_dbm_down(all, 2, &error));
    EXPECT(all[1] == 1 && all[2] == 14);
    OK(nz_dbm_extrapolate(zone, 2, limits, limits, &error));
    EXPECT(zone[1] == -3 && zone[2] == NZ_DBM_INFINITY);
    OK(nz_dbm_forget(zone, 2, 1, &error));
    EXPECT(zone[1] == 1);
    zone[2] = 0;
    OK(nz_dbm_close(zone, 2, &yes, &error));
    EXPECT(!yes);
    EXPECT(nz_dbm_bound(INT32_MAX, false, &bound, &error) == NZ_ERROR_OVERFLOW);
}

int main(void) {
    nz_memory *memory;
    EXPECT(nz_version() >= NZ_VERSION);
    OK(nz_memory_new(1 << 24, &memory, &error));
    memories();
    errors(memory);
    options(memory);
    witnesses(memory);
    explanations(memory);
    builders(memory);
    hosts(memory);
    monitors(memory);
    matrices();
    nz_memory_free(memory);
    puts("passed");
    return 0;
}
