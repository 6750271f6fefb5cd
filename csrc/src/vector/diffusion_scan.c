/* A serial scan in vectors, by speculation, with exactly the scalar scan's result.
 *
 * Two runs along a row from different states soon reach the same state, and agree from there on. So
 * all segments run at once from a guess. They then run again from their neighbours' final states,
 * until each agrees with its previous run. At worst, each pass makes one more segment right. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_lanes.h"

/* Copies into each lane's halo the end of the lane before it, or zeros where `fed` is 0. Gives the
 * bits that this changed. */
HT_INLINE v_int seed_lanes(const ht_diffuser *d, int16_t *plane, const v_int fed[VECTORS]) {
    const ptrdiff_t halo = (ptrdiff_t)d->reach * LANES, end = (ptrdiff_t)d->steps * LANES;
    int16_t *to = d->advance > 0 ? plane - halo : plane + end;
    const int16_t *from = d->advance > 0 ? plane + end - halo - 1 : plane + 1;
    v_int changed = v_zero();
    for (ptrdiff_t at = 0; at < halo; at += LANES)
        UNROLLED (part, VECTORS) {
            const ptrdiff_t i = at + part * HT_LANES16;
            changed = v_or(changed, replace(to + i, v_and(v_load(from + i), fed[part])));
        }
    return changed;
}

static int seed_all_lanes(const ht_diffuser *d, const ht_ink *inks, uint32_t count,
                          const v_int fed[VECTORS]) {
    v_int changed = v_zero();
    for (uint32_t n = 0; n < count; n++) {
        changed = v_or(changed, seed_lanes(d, inks[n].error, fed));
        if (d->keeps_dots && (!d->palette || d->reads_colours))
            changed = v_or(changed, seed_lanes(d, inks[n].dots, fed));
    }
    return v_any(changed);
}

/* The state of a simple pass as it reaches a pixel: two errors and a dot, packed into one word. */
static uint64_t state_before(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t at) {
    const uint16_t last = (uint16_t)ink->error[at - d->advance];
    const uint16_t before = (uint16_t)ink->error[at - 2 * d->advance];
    const int has_dot = d->keeps_dots && ink->dots[at - d->advance];
    return last | (uint64_t)before << 16 | (uint64_t)has_dot << 32;
}

static void set_state_before(const ht_diffuser *d, const ht_ink *ink, ptrdiff_t at,
                             uint64_t state) {
    ink->error[at - d->advance] = (int16_t)(uint16_t)state;
    ink->error[at - 2 * d->advance] = (int16_t)(uint16_t)(state >> 16);
    if (d->keeps_dots)
        ink->dots[at - d->advance] = state >> 32 ? -1 : 0;
}

enum { REMEMBERED = 4 }; /* runs of each lane */

/* A flat tone can lock into a cycle, and then scans in different phases never agree. But there are
 * only a few phases. So each lane memoises its runs, and the true state is passed from lane to lane
 * by look-up, for as long as they have seen it before. */
static HT_NOINLINE void settle_cycles(const ht_diffuser *d, const ht_ink *ink, ht_pass *pass) {
    struct {
        uint64_t start, end; /* the state that a run began in, and the one that it led to */
    } known[LANES][REMEMBERED];
    uint8_t counts[LANES] = {0};
    const size_t lanes = (d->format.width + d->steps - 1) / d->steps;
    const ptrdiff_t length = (ptrdiff_t)d->steps * d->advance;
    const ptrdiff_t first_step = d->advance > 0 ? 0 : (ptrdiff_t)(d->steps - 1) * LANES;
    for (int changed = 1; changed;) {
        changed = 0;
        uint64_t state = 0;
        for (size_t n = 0; n < lanes; n++) {
            const size_t lane = d->advance > 0 ? n : lanes - 1 - n;
            const ptrdiff_t at = first_step + (ptrdiff_t)lane;
            const uint64_t start = state_before(d, ink, at),
                           end = state_before(d, ink, at + length);
            uint64_t next = end;
            int is_new = 1;
            for (int entry = 0; entry < counts[lane] && entry < REMEMBERED; entry++) {
                next = known[lane][entry].start == state ? known[lane][entry].end : next;
                is_new &= known[lane][entry].start != start;
            }
            if (is_new) {
                const int oldest = counts[lane]++ % REMEMBERED;
                known[lane][oldest].start = start;
                known[lane][oldest].end = end;
            }
            changed |= start != state;
            set_state_before(d, ink, at, state);
            state = next;
        }
        if (changed)
            pass(d, ink, 1, 1);
    }
}

static void collect_bits(const ht_diffuser *d, const ht_ink *ink) {
    for (size_t block = 0; block < d->steps / HT_BLOCK; block++)
        UNROLLED (part, VECTORS) {
            const int16_t *dots = ink->dots + block * HT_BLOCK * LANES + part * HT_LANES16;
            v_int byte = v_zero();
            UNROLLED (n, HT_BLOCK) {
                byte = v_sub16(v_add16(byte, byte), v_load(dots + n * LANES));
            }
            v_store(ink->bits + block * LANES + part * HT_LANES16, byte);
        }
}

static ht_pass *choose_pass(const ht_diffuser *d) {
    if (d->palette)
        return HT_TIERED(ht_palette_pass);
    if (d->simple)
        return d->trained ? HT_TIERED(ht_fine_pass) : HT_TIERED(ht_simple_pass);
    return HT_TIERED(ht_general_pass)(d);
}

/* A fused pass reads the row above, and its halos, as it overwrites that row. So what the page's
 * edges add is measured before the pass, and added after it. */
static void run_fused(const ht_diffuser *d, const ht_ink *ink, const v_int none[VECTORS]) {
    const ht_edge_sums edges = d->edge_noise ? ht_sum_edges(d, ink) : (ht_edge_sums){0};
    HT_TIERED(ht_fused_pass)(d, ink);
    seed_all_lanes(d, ink, 1, none);
    if (!d->edge_noise)
        return;
    ht_add_edges(d, ink, edges);
    HT_TIERED(ht_rerun_from_edges)(d, ink);
}

static void scan(const ht_diffuser *d, const ht_ink *inks, uint32_t count) {
    /* `fed` marks the lanes that continue from a neighbour: all but padding and the row's start.
     * That is the first lane or, read from one entry on, the last. */
    static const int16_t row_start[LANES + 1] = {[0] = -1, [LANES] = -1};
    v_int fed[VECTORS], none[VECTORS];
    UNROLLED (part, VECTORS) {
        const v_int first = v_load(row_start + (d->advance < 0) + part * HT_LANES16);
        fed[part] = v_andnot(first, v_load(d->real[0] + part * HT_LANES16));
        none[part] = v_zero();
    }
    ht_pass *pass = choose_pass(d);
    if (ht_fuses_row(d)) {
        run_fused(d, inks, none);
    } else {
        seed_all_lanes(d, inks, count, none);
        pass(d, inks, count, 0);
    }
    const int may_cycle = d->simple && !d->trained; /* a trained one's noise breaks up cycles */
    for (int round = 0; seed_all_lanes(d, inks, count, fed); round++) {
        const int all_agree = pass(d, inks, count, 1);
        if (all_agree)
            break;
        if (round > 0 && may_cycle) {
            settle_cycles(d, inks, pass);
            break;
        }
    }
    for (uint32_t n = 0; n < count && !d->simple && !d->palette; n++)
        collect_bits(d, &inks[n]);
}

const ht_scan_kernels HT_TIERED(ht_scan_kernels) = {scan};

#endif
