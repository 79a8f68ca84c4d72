// Verdicts, evidence and errors.
#include "support.h"

static bool is(nz_name name, const char *text) {
    return name.length == strlen(text) && memcmp(name.text, text, name.length) == 0;
}

static void a_zeno_cycle_is_explained(const nz_memory *memory) {
    const char *label = "trying";
    nz_model *model;
    nz_search *search;
    nz_witness *witness;
    nz_reason reason;
    size_t count;
    OK(parse_file(memory, "models/retry.tck", &model));
    for (uint32_t algorithm = NZ_OPTIMIZED; algorithm <= NZ_SNZ; algorithm++) {
        nz_options options = {sizeof options, algorithm, 0};
        OK(nz_search_labels(memory, model, &label, 1, &options, &search, NULL));
        CHECK(run(search) == NZ_EMPTY && stats_of(search).visited >= 3);
        CHECK(nz_search_witness(search, 1, &witness, NULL) == NZ_ERROR_ARGUMENT && !witness);
        OK(nz_search_explain(search, NULL, 0, &count, NULL));
        OK(nz_search_explain(search, &reason, 1, &count, NULL));
        CHECK(count == 1 && reason.kind == NZ_BLOCKING);
        CHECK(reason.clock == 0 && reason.value == 5 && reason.line == 12);
        nz_search_free(search);
    }

    nz_options lax = {sizeof lax, NZ_OPTIMIZED, NZ_ALLOW_ZENO};
    nz_lasso lasso = {.size = sizeof lasso};
    OK(nz_search_labels(memory, model, &label, 1, &lax, &search, NULL));
    CHECK(run(search) == NZ_NON_EMPTY);
    OK(nz_search_witness(search, 3, &witness, NULL));
    OK(nz_witness_lasso(witness, &lasso, NULL));
    CHECK(lasso.stem == 1 && lasso.cycle == 1 && lasso.run == 4 && lasso.zeno == 1);
    nz_witness_free(witness);
    nz_search_free(search);
    nz_model_free(model);
}

static void a_witness_is_in_the_models_terms(const nz_memory *memory) {
    nz_model *model;
    nz_search *search;
    nz_witness *witness;
    OK(parse_file(memory, "models/fischer-3.tck", &model));
    OK(nz_search_ltl(memory, model, "G(P2.req -> F[<10] P2.wait)", NULL, &search, NULL));
    CHECK(run(search) == NZ_NON_EMPTY);
    OK(nz_search_witness(search, 1, &witness, NULL));
    nz_search_free(search);

    nz_lasso lasso = {.size = sizeof lasso};
    nz_step step = {.size = sizeof step};
    nz_edge edge = {.size = sizeof edge};
    double waited = 0, longest = 0;
    OK(nz_witness_lasso(witness, &lasso, NULL));
    for (size_t at = 0; at < lasso.run; at++) {
        nz_name location;
        int64_t id;
        OK(nz_witness_step(witness, at, &step, NULL));
        OK(nz_model_location(model, step.source, step.state_size, 1, &location, NULL));
        double delay = (double)step.delay_numerator / (double)step.delay_denominator;
        waited = is(location, "req") ? waited + delay : 0;
        if (waited > longest) longest = waited;
        if (step.id_count == 0) continue;
        OK(nz_model_edge(model, step.ids[0], &edge, NULL));
        OK(nz_model_int(model, step.target, step.state_size, 0, &id, NULL));
        CHECK(is(edge.event, "tau") && edge.line > 0);
        CHECK(!is(edge.process, "P2") || !is(edge.target, "wait") || id == 2);
    }
    CHECK(longest == 10 && !lasso.zeno);
    CHECK(nz_witness_step(witness, lasso.run, &step, NULL) == NZ_ERROR_ARGUMENT);
    nz_witness_free(witness);
    nz_model_free(model);
}

static void errors_have_a_place_and_a_cause(const nz_memory *memory) {
    const char *text = "system:s\nevent:e\nint:1:0:1:0:n\nprocess:P\n"
                       "location:P:a{initial: : colour: red}\nedge:P:a:a:e{do: n = n + 1}";
    nz_model *model;
    nz_search *search;
    nz_verdict verdict;
    nz_error error;
    CHECK(nz_model_parse(memory, text, strlen(text) - 2, &model, &error) == NZ_ERROR_SYNTAX);
    CHECK(!model && error.status == NZ_ERROR_SYNTAX && error.line == 6 && error.column == 26);

    OK(nz_model_parse(memory, text, strlen(text), &model, &error));
    CHECK(error.status == NZ_OK && error.message[0] == 0);
    CHECK(nz_model_warning(model, 0, &error) && error.line == 5 && strstr(error.message, "colour"));
    CHECK(!nz_model_warning(model, 1, &error));
    CHECK(nz_search_ltl(memory, model, "G P.b", NULL, &search, &error) == NZ_ERROR_INVALID);
    CHECK(error.column == 3 && strstr(error.message, "did you mean `P.a`"));

    OK(nz_search_labels(memory, model, NULL, 0, NULL, &search, NULL));
    for (int again = 0; again < 2; again++) {
        CHECK(nz_search_run(search, &verdict, &error) == NZ_ERROR_RUNTIME);
        CHECK(error.line == 6 && strstr(error.message, "`n` = 2 leaves its range"));
    }
    nz_witness *run_to_it;
    nz_lasso lasso = {.size = sizeof lasso};
    nz_fraction wait;
    OK(nz_search_run_to_error(search, &run_to_it, NULL));
    OK(nz_witness_lasso(run_to_it, &lasso, NULL));
    OK(nz_witness_wait(run_to_it, &wait, NULL));
    CHECK(lasso.run == 1 && lasso.cycle == 0 && wait.numerator == 0 && wait.denominator == 1);
    nz_witness_free(run_to_it);
    nz_search_free(search);
    nz_model_free(model);
}

static void a_vacuous_verdict_has_a_warning(const nz_memory *memory) {
    const char *text = "system:s\nclock:1:x\nprocess:P\nlocation:P:a{initial: : invariant: x < 1}";
    nz_model *model;
    nz_search *search;
    nz_error warning;
    size_t count;
    OK(nz_model_parse(memory, text, strlen(text), &model, NULL));
    OK(nz_search_ltl(memory, model, "G !P.a", NULL, &search, NULL));
    CHECK(nz_search_warnings(search, &warning, 1, &count, NULL) == NZ_ERROR_ARGUMENT);
    CHECK(run(search) == NZ_EMPTY);
    OK(nz_search_warnings(search, &warning, 1, &count, NULL));
    CHECK(count >= 1 && strstr(warning.message, "no non-Zeno run at all"));
    OK(nz_search_warnings(search, NULL, 0, &count, NULL));
    CHECK(count >= 1);
    nz_search_free(search);
    nz_model_free(model);
}

int main(void) {
    nz_memory *memory = heap();
    size_t own = nz_memory_used(memory);
    a_zeno_cycle_is_explained(memory);
    a_witness_is_in_the_models_terms(memory);
    errors_have_a_place_and_a_cause(memory);
    a_vacuous_verdict_has_a_warning(memory);
    CHECK(nz_memory_used(memory) == own && nz_memory_peak(memory) > own);
    nz_memory_free(memory);
    return passed();
}
