/* The memory and the halos of planes, which diffuser.h describes. */
#include "diffusion/diffuser.h"

/* The halo before the first step is the last steps moved up one lane, and the halo after the last
 * step is the first steps moved down one. The two outermost lanes have no neighbour, and get 0. */
void ht_fill_halos(const ht_diffuser *d, int16_t *plane) {
    const size_t lanes = d->lanes, halo = d->reach * lanes, end = d->steps * lanes;
    int16_t *before = plane - halo, *after = plane + end;
    memcpy(before + 1, after - halo, (halo - 1) * sizeof *plane);
    memcpy(after, plane + 1, (halo - 1) * sizeof *plane);
    for (size_t step = 0; step < halo; step += lanes)
        before[step] = after[step + lanes - 1] = 0;
}

void ht_clear_beyond(const ht_diffuser *d, int16_t *plane) {
    for (size_t n = 0; n < d->beyond_count; n++)
        plane[d->beyond[n]] = 0;
    ht_fill_halos(d, plane);
}

void ht_clear_planes(const ht_diffuser *d, int16_t *first, size_t count) {
    memset(first - d->reach * d->lanes, 0, count * d->plane_size * sizeof *first);
}

/* A spare block after the halo lets the transposition work two blocks at a time. */
int16_t *ht_take_planes(const ht_diffuser *d, ht_arena *arena, size_t count) {
    int16_t *first = ht_arena_take(arena, ht_size_product(count, d->plane_size), sizeof *first);
    return first ? first + d->reach * d->lanes : NULL;
}
