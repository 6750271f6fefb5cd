#include "mask.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "rules/rules.h"

enum { THRESHOLD_VALUES = 65536, HIGHEST_THRESHOLD = 65534 };

static ht_status design_clustered(const settings *chosen, const unsigned dpi[2], unsigned inks,
                                  masks *kept) {
    ht_clustered_options *options = &kept->designed;
    if (options->inks == inks && options->dpi[0] == dpi[0] && options->dpi[1] == dpi[1])
        return HT_OK;
    ht_clustered_options_init(options);
    options->dpi[0] = dpi[0];
    options->dpi[1] = dpi[1];
    options->lpi = chosen->lpi;
    options->angle = chosen->angle;
    options->shape = (uint32_t)chosen->shape;
    options->inks = inks;
    options->ranks = chosen->dot_gain.count ? &kept->clustered_ranks : NULL;
    size_t bytes;
    const ht_status status = ht_clustered_memory(options, &bytes);
    if (status)
        return status;
    free(kept->clustered_memory);
    if (!(kept->clustered_memory = malloc(bytes)))
        return HT_ERROR_NO_MEMORY;
    return ht_clustered_mask(options, kept->clustered_memory, bytes, &kept->clustered);
}

/* The order of one plane's thresholds, by a counting sort. Among the ready masks, only two cells of
 * blue-noise share a threshold, and the later one has the lower rank. */
static void rank_plane(const uint16_t *thresholds, size_t cells, uint32_t *next_rank,
                       uint32_t *ranks) {
    memset(next_rank, 0, THRESHOLD_VALUES * sizeof *next_rank);
    for (size_t cell = 0; cell < cells; cell++)
        next_rank[thresholds[cell] + 1]++;
    for (size_t threshold = 1; threshold < THRESHOLD_VALUES; threshold++)
        next_rank[threshold] += next_rank[threshold - 1];
    for (size_t cell = cells; cell--;)
        ranks[cell] = next_rank[thresholds[cell]]++;
}

/* Gives memory to free, or NULL if there is none. */
static uint32_t *ranks_of_ready_mask(ht_mask mask) {
    const size_t cells = (size_t)mask.width * mask.height;
    uint32_t *ranks = malloc((cells * mask.planes + THRESHOLD_VALUES) * sizeof *ranks);
    for (size_t plane = 0; ranks && plane < mask.planes; plane++) {
        uint32_t *scratch = ranks + cells * mask.planes;
        rank_plane(mask.thresholds + plane * cells, cells, scratch, ranks + plane * cells);
    }
    return ranks;
}

/* Each cell switches on at the coverage that the print then has. */
static void compensate_ink(ht_mask mask, const uint32_t *ranks, unsigned ink, ht_tone_curve curve,
                           uint16_t *thresholds) {
    const size_t cells = (size_t)mask.width * mask.height;
    uint32_t down = 0, across = 0;
    if (mask.planes == 1)
        ht_ink_shift(ink, mask.height, mask.width, &down, &across);
    else
        ranks += ink * cells;
    for (size_t y = 0; y < mask.height; y++) {
        const uint32_t *row = ranks + (y + down) % mask.height * mask.width;
        for (size_t x = 0; x < mask.width; x++) {
            const double tone = ht_rank_tone(curve, row[(x + across) % mask.width], cells);
            *thresholds++ = (uint16_t)fmin(tone * 65535, HIGHEST_THRESHOLD);
        }
    }
}

/* The result has a plane for each ink, since their gains may differ. */
static ht_status compensate(ht_mask *mask, const uint32_t *ranks, unsigned inks,
                            const double *gains, masks *kept) {
    const size_t cells = (size_t)mask->width * mask->height;
    free(kept->compensated);
    kept->compensated = calloc(cells, inks * sizeof *kept->compensated);
    if (!kept->compensated || !ranks)
        return HT_ERROR_NO_MEMORY;
    for (unsigned ink = 0; ink < inks; ink++) {
        double nominal[HT_DOT_GAIN_POINTS], printed[HT_DOT_GAIN_POINTS];
        const ht_status status = ht_dot_gain_curve(gains[ink], nominal, printed);
        if (status)
            return status;
        const ht_tone_curve curve = {nominal, printed, HT_DOT_GAIN_POINTS};
        compensate_ink(*mask, ranks, ink, curve, kept->compensated + ink * cells);
    }
    *mask = (ht_mask){kept->compensated, mask->width, mask->height, inks};
    return HT_OK;
}

ht_status choose_mask(const settings *chosen, const unsigned dpi[2], unsigned inks,
                      const double *gains, masks *kept, ht_mask *mask) {
    static const uint16_t HALF = 32767;
    if (chosen->method == THRESHOLD) {
        *mask = (ht_mask){&HALF, 1, 1, 1};
        return HT_OK;
    }
    if (chosen->method == CLUSTERED_DOT) {
        const ht_status status = design_clustered(chosen, dpi, inks, kept);
        *mask = kept->clustered;
        if (status || !gains)
            return status;
        return compensate(mask, kept->clustered_ranks, inks, gains, kept);
    }
    *mask = ht_mask_named(chosen->method_name, inks);
    if (!gains)
        return HT_OK;
    uint32_t *ranks = ranks_of_ready_mask(*mask);
    const ht_status status = compensate(mask, ranks, inks, gains, kept);
    free(ranks);
    return status;
}

void free_masks(masks *kept) {
    free(kept->clustered_memory);
    free(kept->compensated);
}
