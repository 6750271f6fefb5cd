/* Tells thin lines, which must survive shrinking, from fine patterns, which must keep their tone.
 */
#ifndef HT_THIN_MARKS_H
#define HT_THIN_MARKS_H

#include <stdint.h>

/* A verdict depends on the marks within this many cells. */
enum { HT_THIN_REACH = 10, HT_THIN_ROWS = 2 * HT_THIN_REACH + 1 };

/* 64 cells of each row about the middle one. A cell is marked where one colour runs for less than
 * a cell: down the page in `flat`, and across it in `upright`. */
typedef struct ht_thin_marks {
    uint64_t flat[HT_THIN_ROWS], upright[HT_THIN_ROWS];
} ht_thin_marks;

/* For the middle row; good but for HT_THIN_REACH bits at each end. */
typedef struct ht_thin_verdict {
    uint64_t lines[2], pattern;
} ht_thin_verdict;

/* From the marks of solid and of bare paper. */
ht_thin_verdict ht_judge_thin_marks(const ht_thin_marks marks[2]);

#endif
