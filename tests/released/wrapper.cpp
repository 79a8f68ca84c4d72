// Uses each class and method of the C++ wrapper of release 0.1.0.
#include <nonzeno.hpp>

#include <cstdio>
#include <cstdlib>

using namespace nonzeno;

static void expect(bool holds, int line) {
    if (holds) return;
    std::printf("line %d fails\n", line);
    std::exit(1);
}

#define EXPECT(condition) expect(condition, __LINE__)

static void searches(const Memory &memory) {
    Builder builder(memory, "s");
    auto process = fetch<uint32_t>(nz_builder_process, builder.get(), "P");
    auto event = fetch<uint32_t>(nz_builder_event, builder.get(), "e");
    auto at = fetch<uint32_t>(nz_builder_location, builder.get(), process, "a", NZ_INITIAL);
    fetch<uint32_t>(nz_builder_edge, builder.get(), at, at, event);
    call(nz_builder_label, builder.get(), at, "here");
    Model model(std::move(builder));

    auto options = sized<nz_options>();
    Search search = Search::labels(memory, model, Names{"here"}, &options);
    search.cancel();
    EXPECT(search.step(1) == NZ_UNKNOWN_STOPPED);
    EXPECT(search.run() == NZ_NON_EMPTY && search.stats().visited > 0);
    Witness witness = search.witness(1);
    EXPECT(witness.lasso().cycle == 1 && model.edge(*witness.step(0).ids).event.length == 1);
    EXPECT(Search::ltl(memory, model, "G here").run() == NZ_EMPTY);
}

static void monitors(const Memory &memory) {
    Property property(memory, "G(a -> F[<=30] b)", {"c"});
    Monitor monitor(memory, property);
    EXPECT(monitor.observe(5, property.event("a")) == NZ_INCONCLUSIVE);
    EXPECT(monitor.deadline() == 36 && monitor.observe(36) == NZ_VIOLATED);
    monitor.reset();
    EXPECT(monitor.observe(0, property.event("c")) == NZ_INCONCLUSIVE);
}

// The error that `make` throws.
template <class Make> static Error failure(Make make) {
    try {
        make();
    } catch (const Error &error) {
        return error;
    }
    std::puts("nothing was thrown");
    std::exit(1);
}

int main() {
    static char buffer[1 << 16];
    Memory heap(1 << 24), fixed(buffer, sizeof buffer);
    searches(heap);
    monitors(fixed);
    EXPECT(fixed.peak() > fixed.used());

    Error error = failure([&] { Model(heap, "system:s\nplace"); });
    EXPECT(error.status == NZ_ERROR_SYNTAX && error.line == 2 && error.column == 1);
    EXPECT(*static_cast<const std::runtime_error &>(error).what() != 0);
    EXPECT(failure([&] { Model(heap, sized<nz_host>()); }).status == NZ_ERROR_ARGUMENT);
    EXPECT(failure([] { Memory(sized<nz_hooks>(), 1 << 20); }).status == NZ_ERROR_ARGUMENT);
    heap.set_limit(0);
    EXPECT(failure([&] { Builder(heap, "s"); }).status == NZ_ERROR_OUT_OF_MEMORY);
    std::puts("passed");
}
