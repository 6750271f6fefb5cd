/* The format of set-ups, written from the manual: for the test and the fuzzer. */
#ifndef HT_SETUP_BYTES_H
#define HT_SETUP_BYTES_H

#include "check.h"

enum { SETUP_HEADER = 20, RECORD_HEADER = 32 };

static inline void put_word(uint8_t *to, uint32_t value) {
    for (int byte = 0; byte < 4; byte++)
        to[byte] = (uint8_t)(value >> 8 * byte);
}

static inline uint32_t plain_crc32(const uint8_t *bytes, size_t size) {
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++)
        crc = crc >> 1 ^ ((crc ^ bytes[bit / 8] >> bit % 8) & 1 ? 0xEDB88320 : 0);
    return ~crc;
}

/* Gives whatever follows the header a true size and checksum. */
static inline void seal_setup(uint8_t *bytes, size_t size) {
    memcpy(bytes, "\x89HTS\r\n\x1a\n", 8);
    put_word(bytes + 8, 1);
    put_word(bytes + 12, (uint32_t)(size - SETUP_HEADER));
    put_word(bytes + 16, plain_crc32(bytes + SETUP_HEADER, size - SETUP_HEADER));
}

#endif
