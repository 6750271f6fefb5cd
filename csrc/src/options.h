/* Option structs only ever grow at their end, and record their size. So a program that was built
 * on an older header passes a shorter struct, and the fields that it lacks take their defaults. */
#ifndef HT_OPTIONS_H
#define HT_OPTIONS_H

#include <string.h>

#include "halftone.h"

/* Lays the caller's struct over `options`, which holds the defaults and is `size` bytes long. */
static inline ht_status ht_read_options(void *options, size_t size, const void *given) {
    if (!given)
        return HT_ERROR_NULL;
    size_t given_size;
    memcpy(&given_size, given, sizeof given_size);
    /* No release ends its struct before the format, or part of the way through a pointer. */
    const size_t smallest = sizeof(size_t) + sizeof(ht_format);
    if (given_size < smallest || given_size > size || given_size % sizeof(void *))
        return HT_ERROR_STRUCT_SIZE;
    memcpy(options, given, given_size);
    memcpy(options, &size, sizeof size);
    return HT_OK;
}

/* For init functions: copies as much of the defaults as the caller's struct has room for. */
static inline void ht_write_defaults(void *options, size_t size, const void *defaults,
                                     size_t known_size) {
    memcpy(options, defaults, size < known_size ? size : known_size);
}

#endif
