// UPPAAL's files: saved queries, and the channels and selected values of a witness.
#include "support.h"

static bool is(nz_name name, const char *text) {
    return name.length == strlen(text) && memcmp(name.text, text, name.length) == 0;
}

static void the_saved_queries_are_answered(const nz_memory *memory, const nz_model *printer) {
    const nz_answer expected[] = {NZ_QUERY_SATISFIED, NZ_QUERY_SATISFIED, NZ_QUERY_SATISFIED,
                                  NZ_QUERY_NOT_SATISFIED};
    nz_saved_query saved = {.size = sizeof saved};
    nz_query *query;
    nz_answer answer;
    size_t count;
    OK(nz_model_query_count(printer, &count, NULL));
    CHECK(count == COUNT(expected));
    for (size_t index = 0; index < count; index++) {
        OK(nz_query_saved(memory, printer, index, NULL, &query, NULL));
        OK(nz_query_run(query, &answer, NULL));
        CHECK(answer == expected[index]);
        nz_query_free(query);
    }
    OK(nz_model_query(printer, 3, &saved, NULL));
    CHECK(is(saved.text, "User(1).waiting --> User(1).idle") && saved.line > 1);
    CHECK(saved.column == sizeof "      <formula>");
    CHECK(nz_model_query(printer, count, &saved, NULL) == NZ_ERROR_ARGUMENT);
    CHECK(nz_query_saved(memory, printer, count, NULL, &query, NULL) == NZ_ERROR_ARGUMENT);
    CHECK(query == NULL);
}

static void a_step_has_its_channel(const nz_memory *memory, const nz_model *printer) {
    nz_options options = {sizeof options, NZ_OPTIMIZED, NZ_SHORTEST};
    nz_step step = {.size = sizeof step};
    nz_query *query;
    nz_witness *witness;
    nz_answer answer;
    nz_name selected;
    char name[8] = "-------";
    size_t length;
    OK(nz_query_new(memory, printer, "E<> User(2).waiting", &options, &query, NULL));
    OK(nz_query_run(query, &answer, NULL));
    OK(nz_query_witness(query, 0, &witness, NULL));
    OK(nz_witness_step(witness, 0, &step, NULL));
    CHECK(step.id_count == 2);

    OK(nz_model_selected(printer, step.ids[0], &selected, NULL));
    CHECK(is(selected, ""));
    OK(nz_model_selected(printer, step.ids[1], &selected, NULL));
    CHECK(is(selected, "i=2"));
    CHECK(nz_model_selected(printer, 1000, &selected, NULL) == NZ_ERROR_ARGUMENT);

    const void *source = step.source;
    size_t size = step.state_size;
    OK(nz_model_channel(memory, printer, step.ids[0], source, size, name, 2, &length, NULL));
    CHECK(length == 6 && strcmp(name, "as-----") == 0);
    OK(nz_model_channel(memory, printer, step.ids[1], source, size, name, 7, &length, NULL));
    CHECK(length == 6 && strcmp(name, "ask[2]-") == 0);
    CHECK(nz_model_channel(memory, printer, 1000, source, size, name, 7, &length, NULL) ==
          NZ_ERROR_ARGUMENT);
    nz_witness_free(witness);
    nz_query_free(query);
}

static void other_files_have_no_query(const nz_memory *memory) {
    const char *paths[] = {"models/heartbeat.xta", "models/door.ta", "models/retry.tck"};
    for (size_t index = 0; index < COUNT(paths); index++) {
        nz_model *model;
        size_t count;
        OK(parse_file(memory, paths[index], &model));
        OK(nz_model_query_count(model, &count, NULL));
        CHECK(count == 0);
        nz_model_free(model);
    }
}

int main(void) {
    nz_memory *memory = heap();
    nz_model *printer;
    OK(parse_file(memory, "models/printer.xml", &printer));
    the_saved_queries_are_answered(memory, printer);
    a_step_has_its_channel(memory, printer);
    other_files_have_no_query(memory);
    nz_model_free(printer);
    nz_memory_free(memory);
    return passed();
}
