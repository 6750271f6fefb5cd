/* A label printer's firmware, with its own memory. JOB is 1 for a diffuser, 2 for a screen, 3 for a
 * pipeline and 4 for one from the set-up in label.h. It starts itself and calls Linux directly, so
 * that qemu-user can run it. It writes its dots, then the bytes of memory and of stack that it needed.
 */
#include <halftone.h>
#if JOB == 4
#include "label.h"
#endif

enum { WIDTH = 384, HEIGHT = 64, STACK_WORDS = 8192, UNTOUCHED = 0x5A5A5A5A };

static void call_linux(long number, long first, const void *second, long third) {
    register long r0 __asm__("r0") = first, r2 __asm__("r2") = third, r7 __asm__("r7") = number;
    register const void *r1 __asm__("r1") = second;
    __asm__ volatile("svc 0" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r7) : "memory");
}

static void send(const void *bytes, size_t count) { call_linux(4, 1, bytes, (long)count); }

static uint8_t memory[128 * 1024], row[640 * 3], dots[WIDTH / 8];
static const ht_format format = {WIDTH, 1, 2, 1};
static const ht_target target = {dots, 0, 1, 0};

#define CREATE(kind)                                                                               \
    options.format = format;                                                                       \
    options.memory = memory;                                                                       \
    options.memory_size = sizeof memory;                                                           \
    kind *object;                                                                                  \
    size_t bytes;                                                                                  \
    if (kind##_memory(&options, &bytes) || kind##_create(&options, &object))                       \
    return 0

__attribute__((noinline)) static size_t job(void) {
    for (size_t x = 0; x < sizeof row; x++)
        row[x] = (uint8_t)(x * 2 / 3);
#if JOB == 1
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.kernel = ht_kernel_named("fine");
    CREATE(ht_diffuser);
    for (int y = 0; y < HEIGHT; y++, send(dots, sizeof dots))
        ht_diffuser_process(object, &(ht_source){row, 0, 1, 0, 8}, &target, 1);
#elif JOB == 2
    ht_screen_options options;
    ht_screen_options_init(&options);
    ht_screen_options_use(&options, ht_mask_bayer());
    CREATE(ht_screen);
    for (int y = 0; y < HEIGHT; y++, send(dots, sizeof dots))
        ht_screen_process(object, &(ht_source){row, 0, 1, 0, 8}, &target, 1);
#else
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){640, 100, 3, 0};
#if JOB == 4
    ht_setup setup;
    if (ht_setup_load(label_setup, sizeof label_setup, &setup, &options))
        return 0;
#endif
    CREATE(ht_pipeline);
    for (int y = 0; y < 100; y++)
        for (size_t left = 1, given = 1; given;) {
            size_t taken = left;
            ht_pipeline_process(object, &(ht_source){row, 0, 3, 1, 8}, &taken, &target, &given);
            left -= taken;
            send(dots, given * sizeof dots);
        }
#endif
    return bytes;
}

void _start(void) {
    volatile uint32_t *top;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int word = 1; word <= STACK_WORDS; word++)
        top[-word] = UNTOUCHED;
    uint32_t needed[2] = {job(), STACK_WORDS};
    while (top[-(int)needed[1]] == UNTOUCHED)
        needed[1]--;
    needed[1] *= 4;
    send(needed, sizeof needed);
    call_linux(1, 0, 0, 0);
}
