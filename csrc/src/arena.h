/* An object and all its buffers live in one block. Its layout function runs twice: on an empty
 * arena to count the bytes, then on the opened one to hand out the pointers. */
#ifndef HT_ARENA_H
#define HT_ARENA_H

#include "halftone.h"

typedef struct ht_arena {
    uint8_t *base; /* NULL while counting */
    size_t used;   /* SIZE_MAX once it has overflowed */
    void *owned;   /* what to free; NULL for the caller's memory */
} ht_arena;

/* a * b, or SIZE_MAX if that overflows, which no arena can hold. */
size_t ht_size_product(size_t a, size_t b);

/* Room for `count` items on a cache line's boundary; NULL while counting. */
void *ht_arena_take(ht_arena *arena, size_t count, size_t item_size);

/* The size of the block that a counted arena needs, with room to align its start. */
ht_status ht_arena_bytes(const ht_arena *arena, size_t *bytes);

/* Backs a counted arena with zeroed memory: the caller's, or malloc's if `memory` is NULL. */
ht_status ht_arena_open(ht_arena *arena, void *memory, size_t memory_size);

void ht_arena_free(void *owned);

#endif
