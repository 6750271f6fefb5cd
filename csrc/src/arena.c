#include "arena.h"

#include <stdlib.h>
#include <string.h>

#include "compiler.h"

#if defined(HT_BARE_METAL)
/* Weak symbols: both are NULL in a program that links no heap. */
HT_IF_LINKED void *malloc(size_t);
HT_IF_LINKED void free(void *);
static void *allocate(size_t bytes) {
    void *memory = malloc && free ? malloc(bytes) : NULL;
    return memory ? memset(memory, 0, bytes) : NULL;
}
#else
static void *allocate(size_t bytes) { return calloc(1, bytes); }
#endif

void ht_arena_free(void *owned) {
    if (owned)
        free(owned);
}

enum { CACHE_LINE = 64 };
/* It leaves room to round the last buffer up to a cache line, and to align the first. */
#define LARGEST ((size_t)PTRDIFF_MAX - 2 * CACHE_LINE)

size_t ht_size_product(size_t a, size_t b) { return b && a > SIZE_MAX / b ? SIZE_MAX : a * b; }

void *ht_arena_take(ht_arena *arena, size_t count, size_t item_size) {
    const size_t bytes = ht_size_product(count, item_size), start = arena->used;
    if (start > LARGEST || bytes > LARGEST - start) {
        arena->used = SIZE_MAX;
        return NULL;
    }
    arena->used += (bytes + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return arena->base ? arena->base + start : NULL;
}

ht_status ht_arena_bytes(const ht_arena *arena, size_t *bytes) {
    if (!bytes)
        return HT_ERROR_NULL;
    if (arena->used > LARGEST)
        return HT_ERROR_TOO_LARGE;
    *bytes = arena->used + CACHE_LINE - 1;
    return HT_OK;
}

ht_status ht_arena_open(ht_arena *arena, void *memory, size_t memory_size) {
    size_t bytes;
    const ht_status status = ht_arena_bytes(arena, &bytes);
    if (status)
        return status;
    if (memory) {
        if (memory_size < bytes)
            return HT_ERROR_MEMORY_SIZE;
        memset(memory, 0, bytes);
    } else {
        memory = arena->owned = allocate(bytes);
        if (!memory)
            return HT_ERROR_NO_MEMORY;
    }
    const size_t to_next_cache_line = (0 - (uintptr_t)memory) % CACHE_LINE;
    arena->base = (uint8_t *)memory + to_next_cache_line;
    arena->used = 0;
    return HT_OK;
}
