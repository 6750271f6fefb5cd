/* Tells thin lines, which must survive shrinking, from fine patterns, which must keep their tone.
 * It is binary morphology on the thin marks of cells.h, a tile at a time. */
#ifndef HT_THIN_MARKS_H
#define HT_THIN_MARKS_H

#include <stdint.h>

/* A verdict depends on the marks within this many cells. */
enum { HT_THIN_REACH = 10, HT_THIN_ROWS = 2 * HT_THIN_REACH + 1 };

/* One colour's marks: 64 cells of each row around the middle one. */
typedef struct ht_thin_marks {
    uint64_t flat[HT_THIN_ROWS];    /* thin down the page */
    uint64_t upright[HT_THIN_ROWS]; /* thin across it */
} ht_thin_marks;

/* For the middle row. The HT_THIN_REACH bits at each end are not valid. */
typedef struct ht_thin_verdict {
    uint64_t lines[2]; /* of each colour */
    uint64_t pattern;
} ht_thin_verdict;

/* From the marks of solid and of bare paper. */
ht_thin_verdict ht_judge_thin_marks(const ht_thin_marks marks[2]);

#endif
