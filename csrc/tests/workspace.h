/* What the workloads share: their memory, their random numbers, and the hash of their results. */
#ifndef HT_WORKSPACE_H
#define HT_WORKSPACE_H

#include <math.h>

#include "check.h"

enum { MOST_BLOCKS = 32 };

/* Random numbers that are the same on every tier, and memory that is freed together. */
typedef struct workspace {
    uint32_t state;
    void *blocks[MOST_BLOCKS];
    size_t count;
} workspace;

/* Zeroed memory. */
static inline void *take(workspace *w, size_t count, size_t size) {
    void *block = calloc(count, size);
    CHECK(block && w->count < MOST_BLOCKS);
    w->blocks[w->count++] = block;
    return block;
}

/* From 0 to 1, by a linear congruential generator. */
static inline float unit_random(workspace *w) {
    w->state = w->state * 1664525u + 1013904223u;
    return (float)(w->state >> 8) / (1 << 24);
}

static inline float *random_floats(workspace *w, size_t count, float scale) {
    float *values = take(w, count, sizeof *values);
    for (size_t n = 0; n < count; n++)
        values[n] = unit_random(w) * scale;
    return values;
}

/* Frees the workspace, and returns a hash of the result. */
static inline uint64_t finish(workspace *w, const void *result, size_t bytes) {
    uint64_t hash = 0, word = 0;
    for (size_t at = 0; at < bytes; at += 8) {
        memcpy(&word, (const uint8_t *)result + at, bytes - at < 8 ? bytes - at : 8);
        hash = (hash ^ hash >> 29 ^ word) * 0x9E3779B97F4A7C15u;
    }
    while (w->count)
        free(w->blocks[--w->count]);
    return hash;
}

static inline uint32_t round_up(uint32_t count, uint32_t step) {
    return (count + step - 1) / step * step;
}

#endif
