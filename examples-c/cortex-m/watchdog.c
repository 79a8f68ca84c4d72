// A watchdog for "each request is answered within 30 ms". After three answers the worker hangs,
// and the timer finds that out in the first millisecond in which it is certain.
#include "board.h"

static uint8_t buffer[3584];
static nz_monitor *monitor;
static volatile uint32_t now, violated_at;
static uint64_t alarm;

// Called from the timer's interrupt, or with interrupts off.
static void observe(uint32_t event) {
    nz_monitor_verdict verdict;
    require(nz_monitor_observe(monitor, now, event, &verdict, &error));
    require(nz_monitor_deadline(monitor, &alarm, &error));
    if (verdict == NZ_VIOLATED) violated_at = now;
}

static void on_tick(void) {
    if (++now >= alarm) observe(NZ_NO_EVENT);
}

static void wait_until(uint32_t time) {
    while (now < time && !violated_at) __asm__ volatile("wfi");
}

static void emit(uint32_t time, uint32_t event) {
    wait_until(time);
    __asm__ volatile("cpsid i" ::: "memory");
    observe(event);
    __asm__ volatile("cpsie i" ::: "memory");
}

int main(void) {
    nz_property_options options = {.size = sizeof options, .flags = NZ_EXACT_TIMES};
    nz_memory *memory;
    nz_property *property;
    nz_monitor *second;
    uint32_t request, answer;
    print("A watchdog for G(request -> F[<=30] answer)\n");
    require(nz_memory_in_buffer(buffer, sizeof buffer, &memory, &error));
    require(nz_property_pattern(memory, "G(request -> F[<=30] answer)", NULL, 0, &options, &property, &error));
    require(nz_property_event(property, "request", &request, &error));
    require(nz_property_event(property, "answer", &answer, &error));
    require(nz_monitor_new(memory, property, &monitor, &error));

    start_timer(on_tick);
    for (uint32_t round = 1; round <= 3; round++) {
        emit(50 * round, request);
        emit(60 * round, answer);
    }
    emit(200, request);
    wait_until(1000);
    expect(violated_at == 231, "violated: the timer caught the request of 200 ms at 231 ms");

    size_t stack = stack_peak(), before = nz_memory_used(memory);
    report("of the buffer at peak", nz_memory_peak(memory), sizeof buffer);
    report("of RAM: the whole buffer and the deepest stack", sizeof buffer + stack, 8 * 1024);
    require(nz_monitor_new(memory, property, &second, &error));
    report("for each further monitor", nz_memory_used(memory) - before, 512);
    report("of flash for the library", library_flash(), 40 * 1024);
    return 0;
}
