/* From the caller's row to an ink's plane of tone. */
#include "diffusion/diffuser.h"

ht_run ht_read_ink(ht_diffuser *d, const ht_ink *ink, const ht_source *source, size_t row) {
    const size_t width = d->format.width, number = (size_t)(ink - d->inks);
    /* 8-bit samples are copied to the ink's output row, which is not in use yet. */
    ht_run run = {ink->levels, 8, 0};
    if (ht_holds_quads(source, d->format.inks)) {
        if (number == 0) /* this splits out all four inks */
            HT_PICK_TIER(ht_row_kernels, d->tier)
                ->split_quads(ink->levels, d->steps * d->lanes, ht_source_at(source, row, 0, 0),
                              width);
    } else {
        uint16_t *room = source->depth == 8 ? (uint16_t *)ink->levels : d->staged;
        run = ht_read_run(d->tier, source, row, 0, (uint32_t)number, width, room);
        d->out_of_range |= run.out_of_range;
    }
    if (!ink->curve.values)
        return run;
    if (run.depth == 8) {
        ht_look_up_bytes(d->staged, run.samples, ink->byte_curve, width);
    } else {
        memmove(d->staged, run.samples, width * sizeof *d->staged);
        ht_apply_curve(d->tier, d->staged, d->staged, ink->curve, width, 0);
    }
    return (ht_run){(const uint8_t *)d->staged, 16, 0};
}

void ht_load_ink(const ht_diffuser *d, const ht_ink *ink, ht_run run) {
    /* Error never exceeds half a level, so each pixel only chooses between the levels below and
     * above its tone. The fraction between them is diffused as if there were two levels. */
    if (d->format.levels > 2 && !d->palette)
        ht_stages(d)->load_levels(d, ink, run);
    else
        ht_stages(d)->load(d, run, ink->tone);
}
