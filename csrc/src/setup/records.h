/* A set-up's bytes as named records. docs/setups.md describes the format. */
#ifndef HT_RECORDS_H
#define HT_RECORDS_H

#include "halftone.h"

typedef struct ht_records {
    const uint8_t *first, *end;
    uint32_t picture;   /* the bit of the picture's kind: only records that have it are seen */
    size_t unread;      /* how many of those have not been asked for */
    int found_nonsense; /* set by any reader below that meets a record of the wrong size */
} ht_records;

/* A record's value, which starts at a multiple of 4. `data` is NULL if there is no such record. */
typedef struct ht_value {
    const void *data;
    size_t size;
} ht_value;

/* Checks the header, the checksum and the records' bounds, so that nothing below can stray. */
ht_status ht_open_records(ht_records *, const void *bytes, size_t size, uint32_t channels);

/* Of the records with that name, the one at `index`. Ask for each only once. */
ht_value ht_record(ht_records *, const char *name, size_t index);

/* A value that must have `count` items, if it is there; otherwise NULL. */
const void *ht_record_array(ht_records *, const char *name, uint64_t count, size_t item_size);

/* A value of any number of items, or NULL. */
const void *ht_record_list(ht_records *, const char *name, size_t item_size, size_t *count);

/* Copies a value of that size. If there is none, the field keeps its default. */
void ht_record_copy(ht_records *, const char *name, void *field, size_t size);

const char *ht_record_text(ht_records *, const char *name, size_t index);
ht_curve ht_record_curve(ht_records *, const char *name, size_t index);
ht_table ht_record_table(ht_records *, const char *name, size_t index);

/* Whether every record was asked for, and made sense. */
int ht_records_are_understood(const ht_records *);

#endif
