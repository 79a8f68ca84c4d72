// Queries: answers, values, witnesses, hosts, and failing allocations.
#include "support.h"

static const char RETRY[] = "models/retry.tck", FISCHER[] = "models/fischer-3.tck";

static nz_query *posed(const nz_memory *memory, const nz_model *model, const char *text,
                       uint32_t flags) {
    nz_options options = {sizeof options, NZ_OPTIMIZED, flags};
    nz_query *query;
    OK(nz_query_new(memory, model, text, &options, &query, NULL));
    return query;
}

static nz_answer answer_of(nz_query *query) {
    nz_answer answer;
    OK(nz_query_run(query, &answer, NULL));
    return answer;
}

static nz_answer asked(const nz_memory *memory, const nz_model *model, const char *text,
                       uint32_t flags) {
    nz_query *query = posed(memory, model, text, flags);
    nz_answer answer = answer_of(query);
    nz_query_free(query);
    return answer;
}

static nz_stats counts_of(nz_query *query) {
    nz_stats stats = {.size = sizeof stats};
    OK(nz_query_stats(query, &stats, NULL));
    return stats;
}

static void a_zeno_answer_has_the_other_beside_it(const nz_memory *memory, const nz_model *retry) {
    const char *text = "Sender.trying --> Sender.done";
    nz_query *query = posed(memory, retry, text, 0);
    nz_answer other;
    nz_witness *witness;
    nz_ending ending;
    nz_reason reason;
    size_t count, marked;
    OK(nz_query_non_zeno_answer(query, &other, NULL));
    CHECK(other == NZ_UNKNOWN_STEP_LIMIT && answer_of(query) == NZ_QUERY_NOT_SATISFIED);
    OK(nz_query_non_zeno_answer(query, &other, NULL));
    CHECK(other == NZ_QUERY_SATISFIED && asked(memory, retry, text, NZ_NON_ZENO) == other);
    OK(nz_query_witness(query, 2, &witness, NULL));
    nz_query_free(query);

    OK(nz_witness_ending(witness, &ending, NULL));
    OK(nz_witness_marked(witness, &marked, NULL));
    OK(nz_witness_reasons(witness, &reason, 1, &count, NULL));
    CHECK(ending == NZ_ENDING_CYCLE && marked >= 1 && marked != SIZE_MAX && count == 1);
    CHECK(reason.kind == NZ_BLOCKING && reason.value == 5 && reason.line == 12);
    nz_witness_free(witness);

    query = posed(memory, retry, "A[] Sender.trying imply x <= 5", 0);
    CHECK(answer_of(query) == NZ_QUERY_SATISFIED);
    OK(nz_query_non_zeno_answer(query, &other, NULL));
    OK(nz_query_witness(query, 2, &witness, NULL));
    CHECK(other == NZ_QUERY_SATISFIED && witness == NULL);
    nz_query_free(query);
}

static void a_deadlock_has_a_run_and_a_reason(const nz_memory *memory) {
    const char *text = "system:s\nclock:1:x\nprocess:P\nlocation:P:a{initial: : invariant: x <= 3}";
    nz_model *model;
    nz_witness *witness;
    nz_ending ending;
    nz_reason reason;
    size_t count;
    OK(nz_model_parse(memory, text, strlen(text), &model, NULL));
    nz_query *query = posed(memory, model, "A[] not deadlock", NZ_SHORTEST);
    nz_model_free(model);
    CHECK(answer_of(query) == NZ_QUERY_NOT_SATISFIED);
    OK(nz_query_witness(query, 0, &witness, NULL));
    OK(nz_witness_ending(witness, &ending, NULL));
    OK(nz_witness_reasons(witness, &reason, 1, &count, NULL));
    CHECK(ending == NZ_ENDING_DEADLOCK && count == 1);
    CHECK(reason.kind == NZ_INVARIANT && reason.value == 3 && reason.line == 4);
    nz_query_free(query);
    nz_witness_free(witness);
}

static void extremes_have_values_and_runs(const nz_memory *memory, const nz_model *retry) {
    const struct {
        const char *text;
        nz_extreme expected;
    } cases[] = {
        {"sup{Sender.trying}: x", {NZ_EXTREME_REACHED, 5}},
        {"inf{Sender.trying && x > 2}: x", {NZ_EXTREME_APPROACHED, 2}},
        {"sup: x", {NZ_EXTREME_UNBOUNDED, 0}},
        {"sup{false}: x", {NZ_EXTREME_NONE, 0}},
    };
    for (size_t at = 0; at < COUNT(cases); at++) {
        nz_query *query = posed(memory, retry, cases[at].text, 0);
        nz_extreme value, expected = cases[at].expected;
        nz_witness *witness;
        nz_fraction clocks[16];
        size_t count;
        CHECK(answer_of(query) == NZ_QUERY_SATISFIED);
        OK(nz_query_values(query, NULL, 0, &count, NULL));
        OK(nz_query_values(query, &value, 1, &count, NULL));
        CHECK(count == 1 && value.kind == expected.kind && value.value == expected.value);
        CHECK(nz_query_value_witness(query, 1, &witness, NULL) == NZ_ERROR_ARGUMENT && !witness);
        OK(nz_query_value_witness(query, 0, &witness, NULL));
        CHECK((witness != NULL) == (expected.value != 0));
        if (witness) {
            OK(nz_witness_clocks(witness, clocks, COUNT(clocks), &count, NULL));
            CHECK(count >= 2 && count <= COUNT(clocks));
            nz_fraction last = clocks[count - 1];
            CHECK(last.numerator / last.denominator == (uint64_t)expected.value);
            CHECK((last.denominator == 1) == (expected.kind == NZ_EXTREME_REACHED));
        }
        nz_witness_free(witness);
        nz_query_free(query);
    }
}

static void errors_have_a_place_or_a_run(const nz_memory *memory) {
    const char *text = "system:s\nevent:e\nint:1:0:1:0:n\nprocess:P\n"
                       "location:P:a{initial:}\nedge:P:a:a:e{do: n = n + 1}";
    nz_model *model;
    nz_query *query;
    nz_search *search;
    nz_witness *witness;
    nz_answer answer;
    nz_error error;
    OK(nz_model_parse(memory, text, strlen(text), &model, NULL));
    CHECK(nz_query_new(memory, model, "E<> P.b", NULL, &query, &error) == NZ_ERROR_INVALID);
    CHECK(!query && error.line == 1 && error.column == 5);
    CHECK(nz_query_new(memory, model, NULL, NULL, &query, NULL) == NZ_ERROR_ARGUMENT);
    nz_options options = {sizeof options, NZ_OPTIMIZED, NZ_ALLOW_ZENO};
    CHECK(nz_query_new(memory, model, "E<> P.a", &options, &query, NULL) == NZ_ERROR_ARGUMENT);
    options.flags = NZ_NON_ZENO;
    CHECK(nz_search_ltl(memory, model, "P.a", &options, &search, NULL) == NZ_ERROR_ARGUMENT);
    CHECK(nz_query_run(NULL, &answer, NULL) == NZ_ERROR_ARGUMENT);
    CHECK(nz_query_witness(NULL, 0, &witness, NULL) == NZ_ERROR_ARGUMENT && !witness);

    query = posed(memory, model, "A[] P.a", 0);
    CHECK(nz_query_witness(query, 0, &witness, NULL) == NZ_ERROR_ARGUMENT && !witness);
    CHECK(nz_query_run(query, &answer, &error) == NZ_ERROR_RUNTIME && error.line == 6);
    nz_lasso lasso = {.size = sizeof lasso};
    OK(nz_query_run_to_error(query, &witness, NULL));
    OK(nz_witness_lasso(witness, &lasso, NULL));
    CHECK(lasso.run == 1 && lasso.cycle == 0);
    nz_witness_free(witness);
    nz_query_free(query);
    nz_model_free(model);
}

// A host with one state. It resets clock 1 whenever that is 4, and its int `limit` is 3.
static nz_status initial(void *user, nz_transitions *out) {
    return nz_transitions_add(out, user, 0, NULL, 0, NULL, 0);
}

static nz_status transitions(void *user, const void *state, nz_transitions *out) {
    (void)user;
    return nz_transitions_add(out, state, 7, &(nz_constraint){1, NZ_EQ, 4}, 1, &(uint32_t){1}, 1);
}

static nz_status describe(void *user, const void *state, nz_state_info *out) {
    (void)user, (void)state;
    return nz_state_invariant(out, 1, NZ_LE, 4);
}

static nz_status value(void *user, const void *state, size_t atom, size_t element, int64_t *out) {
    (void)user, (void)state, (void)atom, (void)element;
    *out = 3;
    return NZ_OK;
}

static char the_state;
static const nz_bounds BOUNDS[] = {{NZ_NO_BOUND, NZ_NO_BOUND}, {4, 4}};
static const nz_atom LIMIT = {"limit", 1};
static const nz_host HOST = {sizeof HOST, &the_state, 1,           BOUNDS,   2,    &LIMIT,
                             1,           initial,    transitions, describe, value};
static const nz_clock_array CLOCKS = {"c", 2};
static const nz_range RANGE = {0, 0, 9};
static const nz_host_names NAMES = {sizeof NAMES, &CLOCKS, 1, &RANGE, 1};

static void a_host_names_its_clocks(const nz_memory *memory) {
    nz_model *model;
    nz_query *query;
    OK(nz_model_from_named_host(memory, &HOST, &NAMES, &model, NULL));
    CHECK(asked(memory, model, "A[] c[1] <= limit + 1", 0) == NZ_QUERY_SATISFIED);
    CHECK(asked(memory, model, "A[] c[1] <= limit", 0) == NZ_QUERY_NOT_SATISFIED);
    CHECK(asked(memory, model, "E<> c[0] > 20", 0) == NZ_QUERY_SATISFIED);
    nz_model_free(model);

    OK(nz_model_from_host(memory, &HOST, &model, NULL));
    CHECK(asked(memory, model, "A[] not deadlock", 0) == NZ_QUERY_SATISFIED);
    CHECK(nz_query_new(memory, model, "E<> c[0] > 2", NULL, &query, NULL) == NZ_ERROR_INVALID);
    nz_model_free(model);

    const nz_host_names wrong[] = {
        {sizeof NAMES, &(nz_clock_array){"c", 3}, 1, NULL, 0},
        {sizeof NAMES, &(nz_clock_array){"c", 0}, 1, NULL, 0},
        {sizeof NAMES, &(nz_clock_array){NULL, 1}, 1, NULL, 0},
        {sizeof NAMES, NULL, 0, &(nz_range){1, 0, 9}, 1},
        {sizeof NAMES, NULL, 0, &(nz_range){0, 9, 0}, 1},
        {0, NULL, 0, NULL, 0},
    };
    for (size_t at = 0; at < COUNT(wrong); at++)
        CHECK(nz_model_from_named_host(memory, &HOST, &wrong[at], &model, NULL) == NZ_ERROR_ARGUMENT);
}

static void cutting_up_changes_nothing(const nz_memory *memory) {
    nz_model *model;
    nz_answer answer;
    size_t steps = 0;
    OK(parse_file(memory, FISCHER, &model));
    nz_query *whole = posed(memory, model, "A[] not deadlock", 0);
    nz_query *stepped = posed(memory, model, "A[] not deadlock", NZ_SCALAR);
    CHECK(answer_of(whole) == NZ_QUERY_SATISFIED);
    nz_query_cancel(stepped);
    CHECK(answer_of(stepped) == NZ_UNKNOWN_STOPPED);
    do OK(nz_query_step(stepped, 1, &answer, NULL));
    while (answer == NZ_UNKNOWN_STEP_LIMIT && ++steps);
    CHECK(answer == NZ_QUERY_SATISFIED && steps > 50);
    CHECK(same_stats(counts_of(stepped), counts_of(whole)));
    nz_query_free(whole);
    nz_query_free(stepped);
    nz_model_free(model);
}

// Makes a host, answers a query and reads its witness. Tells whether memory sufficed.
static bool suffices(const nz_memory *memory, const char *text, nz_answer expected) {
    nz_model *model = NULL;
    nz_query *query = NULL;
    nz_witness *witness = NULL;
    nz_answer answer = NZ_UNKNOWN_OUT_OF_MEMORY;
    size_t count = 0;
    nz_status status = nz_model_from_named_host(memory, &HOST, &NAMES, &model, NULL);
    if (!status) status = nz_query_new(memory, model, text, NULL, &query, NULL);
    if (!status) answer = answer_of(query);
    if (answer == expected)
        status = text[0] == 's' ? nz_query_value_witness(query, 0, &witness, NULL)
                                : nz_query_witness(query, 2, &witness, NULL);
    if (witness) status = nz_witness_clocks(witness, NULL, 0, &count, NULL);
    CHECK(status == NZ_OK || status == NZ_ERROR_OUT_OF_MEMORY);
    CHECK(answer == expected || answer == NZ_UNKNOWN_OUT_OF_MEMORY);
    nz_model_free(model);
    nz_query_free(query);
    nz_witness_free(witness);
    return count > 0;
}

static void each_allocation_can_fail(const char *text, nz_answer expected) {
    for (size_t first = 0;; first++) {
        ledger own = {.fail_from = first, .fail_until = SIZE_MAX};
        nz_memory *memory;
        bool sufficed = on_ledger(&own, SIZE_MAX, &memory) == NZ_OK && suffices(memory, text, expected);
        nz_memory_free(memory);
        CHECK(own.live == 0 && (sufficed || own.calls > first));
        if (sufficed) return;
    }
}

int main(void) {
    nz_memory *memory = heap();
    size_t own = nz_memory_used(memory);
    nz_model *retry;
    OK(parse_file(memory, RETRY, &retry));
    a_zeno_answer_has_the_other_beside_it(memory, retry);
    extremes_have_values_and_runs(memory, retry);
    nz_model_free(retry);
    a_deadlock_has_a_run_and_a_reason(memory);
    errors_have_a_place_or_a_run(memory);
    a_host_names_its_clocks(memory);
    cutting_up_changes_nothing(memory);
    CHECK(nz_memory_used(memory) == own);
    nz_memory_free(memory);

    each_allocation_can_fail("E<> c[0] > 9 && !timelock", NZ_QUERY_SATISFIED);
    each_allocation_can_fail("c[1] > limit --> c[1] > 4", NZ_QUERY_NOT_SATISFIED);
    each_allocation_can_fail("sup: c[1]", NZ_QUERY_SATISFIED);
    return passed();
}
