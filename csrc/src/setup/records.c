#include "setup/records.h"

#include <string.h>

enum { VERSION = 1, ALIGNMENT = 4, NAME_SIZE = 24 };
enum { GRAY_PICTURES = 1, RGB_PICTURES = 2, CMYK_PICTURES = 4 };

/* As in PNG, a transfer that changes line ends or drops the top bit spoils it. */
static const uint8_t SIGNATURE[8] = {0x89, 'H', 'T', 'S', '\r', '\n', 0x1A, '\n'};

typedef struct file_header {
    uint8_t signature[sizeof SIGNATURE];
    uint32_t version;
    uint32_t size;     /* of the records */
    uint32_t checksum; /* likewise */
} file_header;

typedef struct record_header {
    char name[NAME_SIZE]; /* padded with zeros */
    uint32_t pictures;
    uint32_t size; /* of the value, without its padding */
} record_header;

/* zlib's CRC-32, four bits at a time, which needs only a small table. */
static uint32_t checksum_of(const uint8_t *bytes, size_t size) {
    const uint32_t polynomial = 0xEDB88320;
    uint32_t of_nibble[16];
    for (uint32_t nibble = 0; nibble < 16; nibble++) {
        uint32_t remainder = nibble;
        for (int bit = 0; bit < 4; bit++)
            remainder = (remainder >> 1) ^ (remainder & 1 ? polynomial : 0);
        of_nibble[nibble] = remainder;
    }
    uint32_t crc = UINT32_MAX;
    for (size_t at = 0; at < size; at++) {
        crc ^= bytes[at];
        crc = (crc >> 4) ^ of_nibble[crc & 15];
        crc = (crc >> 4) ^ of_nibble[crc & 15];
    }
    return ~crc;
}

static int can_be_read_in_place(const void *bytes) {
    const uint16_t one = 1;
    const int is_little_endian = *(const uint8_t *)&one == 1;
    return is_little_endian && (uintptr_t)bytes % ALIGNMENT == 0;
}

static uint32_t bit_of_picture(uint32_t channels) {
    if (channels == 1)
        return GRAY_PICTURES;
    if (channels == 3)
        return RGB_PICTURES;
    return channels == 4 ? CMYK_PICTURES : 0;
}

static record_header header_at(const uint8_t *record) {
    record_header header;
    memcpy(&header, record, sizeof header);
    return header;
}

static const uint8_t *record_after(const uint8_t *record) {
    const size_t padded = ((size_t)header_at(record).size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    return record + sizeof(record_header) + padded;
}

/* Counts the picture's records. The file's size is a multiple of 4, so if a value fits, its padding
 * does too. */
static ht_status check_bounds(ht_records *records) {
    for (const uint8_t *at = records->first; at < records->end; at = record_after(at)) {
        const size_t room = (size_t)(records->end - at);
        if (room < sizeof(record_header))
            return HT_ERROR_SETUP_DAMAGED;
        const record_header header = header_at(at);
        if (header.size > room - sizeof header || header.name[NAME_SIZE - 1])
            return HT_ERROR_SETUP_DAMAGED;
        records->unread += (header.pictures & records->picture) != 0;
    }
    return HT_OK;
}

ht_status ht_open_records(ht_records *records, const void *bytes, size_t size, uint32_t channels) {
    file_header header;
    if (size < sizeof header || memcmp(bytes, SIGNATURE, sizeof SIGNATURE))
        return HT_ERROR_SETUP_DAMAGED;
    if (!can_be_read_in_place(bytes))
        return HT_ERROR_SETUP_ADDRESS;
    memcpy(&header, bytes, sizeof header);
    if (header.version > VERSION)
        return HT_ERROR_SETUP_VERSION;
    const uint8_t *first = (const uint8_t *)bytes + sizeof header;
    const int is_whole = header.size <= size - sizeof header && header.size % ALIGNMENT == 0;
    if (!header.version || !is_whole || checksum_of(first, header.size) != header.checksum)
        return HT_ERROR_SETUP_DAMAGED;

    *records = (ht_records){first, first + header.size, .picture = bit_of_picture(channels)};
    if (!records->picture)
        return HT_ERROR_PICTURE;
    const ht_status status = check_bounds(records);
    return status || records->unread ? status : HT_ERROR_SETUP_PICTURE;
}

ht_value ht_record(ht_records *records, const char *name, size_t index) {
    size_t passed = 0;
    for (const uint8_t *at = records->first; at < records->end; at = record_after(at)) {
        const record_header header = header_at(at);
        const int matches = (header.pictures & records->picture) && !strcmp(header.name, name);
        if (matches && passed++ == index) {
            records->unread--;
            return (ht_value){at + sizeof header, header.size};
        }
    }
    return (ht_value){NULL, 0};
}

/* The value's data if it is well formed. If it is there but is not, the set-up is nonsense. */
static const void *accept_if(ht_records *records, ht_value value, int is_well_formed) {
    if (value.data && !is_well_formed)
        records->found_nonsense = 1;
    return is_well_formed ? value.data : NULL;
}

const void *ht_record_array(ht_records *records, const char *name, uint64_t count,
                            size_t item_size) {
    const ht_value value = ht_record(records, name, 0);
    const int has_count = value.size % item_size == 0 && value.size / item_size == count;
    return accept_if(records, value, has_count);
}

const void *ht_record_list(ht_records *records, const char *name, size_t item_size, size_t *count) {
    const ht_value value = ht_record(records, name, 0);
    *count = value.size / item_size;
    return accept_if(records, value, value.size % item_size == 0);
}

void ht_record_copy(ht_records *records, const char *name, void *field, size_t size) {
    const void *data = ht_record_array(records, name, 1, size);
    if (data)
        memcpy(field, data, size);
}

const char *ht_record_text(ht_records *records, const char *name, size_t index) {
    const ht_value value = ht_record(records, name, index);
    const char *text = value.data;
    return accept_if(records, value, value.size && text[value.size - 1] == '\0');
}

ht_curve ht_record_curve(ht_records *records, const char *name, size_t index) {
    const ht_value value = ht_record(records, name, index);
    const uint32_t points = (uint32_t)(value.size / sizeof(uint16_t));
    return (ht_curve){accept_if(records, value, value.size % sizeof(uint16_t) == 0), points};
}

ht_table ht_record_table(ht_records *records, const char *name, size_t index) {
    const uint32_t node_size = 4 * sizeof(uint16_t), most_points = 255;
    const ht_value value = ht_record(records, name, index);
    uint32_t points = 0;
    while (points < most_points && points * points * points * node_size < value.size)
        points++;
    const int is_a_cube = points * points * points * node_size == value.size;
    return (ht_table){accept_if(records, value, is_a_cube), points};
}

int ht_records_are_understood(const ht_records *records) {
    return !records->unread && !records->found_nonsense;
}
