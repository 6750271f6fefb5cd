/* From an ink's decided dots to the caller's row. */
#include "diffusion/diffuser.h"

static const ht_row_kernels *row_kernels(const ht_diffuser *d) {
    return HT_PICK_TIER(ht_row_kernels, d->tier);
}

/* Whether an ink's bits or bytes can go straight into the target. */
static int takes_dense_runs(const ht_format *format, const ht_target *target) {
    return format->packed || target->pixel_stride == 1;
}

/* Unless the target takes dense runs, an ink's row waits in `levels` for ht_finish_row. */
static uint8_t *output_row(const ht_diffuser *d, const ht_ink *ink, const ht_target *target,
                           size_t row) {
    const uint32_t number = (uint32_t)(ink - d->inks);
    return takes_dense_runs(&d->format, target) ? ht_target_row(target, row, number) : ink->levels;
}

/* For two levels. The dots are in `packed`. */
static void write_packed(const ht_diffuser *d, uint8_t *to) {
    if (d->format.packed)
        memcpy(to, d->packed, (d->format.width + 7) / 8);
    else
        row_kernels(d)->unpack(to, d->packed, d->format.width);
}

void ht_write_ink(const ht_diffuser *d, const ht_ink *ink, const ht_target *target, size_t row) {
    uint8_t *to = output_row(d, ink, target, row);
    if (d->format.levels > 2) {
        ht_stages(d)->write_levels(d, ink, to);
    } else {
        ht_stages(d)->order_bytes(d->packed, ink->bits, d->steps / HT_BLOCK);
        write_packed(d, to);
    }
}

int ht_write_if_solid(const ht_diffuser *d, const ht_ink *ink, ht_run run, const ht_target *target,
                      size_t row) {
    const int is_solid =
        row_kernels(d)->pack_solids(d->packed, run.samples, d->format.width, run.depth);
    if (is_solid)
        write_packed(d, output_row(d, ink, target, row));
    return is_solid;
}

/* The palette scan leaves its indices in the first ink's dots. */
static void write_indices(const ht_diffuser *d, const ht_target *target, size_t row) {
    uint8_t *run = (uint8_t *)d->staged;
    ht_stages(d)->order_bytes(run, (const uint16_t *)d->inks->dots, d->steps);
    ht_format one_plane = d->format;
    one_plane.inks = 1;
    ht_write_runs(row_kernels(d), &one_plane, target, row, 0, run, 0, d->format.width);
}

void ht_finish_row(const ht_diffuser *d, const ht_target *target, size_t row) {
    if (d->palette)
        write_indices(d, target, row);
    else if (!takes_dense_runs(&d->format, target))
        ht_write_runs(row_kernels(d), &d->format, target, row, 0, d->inks->levels,
                      d->steps * d->lanes, d->format.width);
}
