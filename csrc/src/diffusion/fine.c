/* The memory of HT_FINE, its choice of table, and the order of a row's steps. */
#include "diffusion/fine.h"

/* `make fine-tables` writes these. */
#include "diffusion/fine_tables.inc"

enum { CYAN, MAGENTA, YELLOW, BLACK };
static const uint8_t CMYK_DARKEST_FIRST[] = {BLACK, MAGENTA, CYAN, YELLOW};
static const uint8_t CMY_DARKEST_FIRST[] = {MAGENTA, CYAN, YELLOW};

/* How much of another ink's error an ink sees, in hundredths: [seeing][seen]. They were found by
 * trial on light flat tints. All three colours avoid black alike, which keeps grays neutral. Yellow
 * is too light to show as grain beside the other two, so it keeps its own even pattern. */
static const uint8_t PROCESS_SHARES[4][4] = {
    [BLACK] = {[MAGENTA] = 25, [CYAN] = 10},
    [MAGENTA] = {[BLACK] = 50, [CYAN] = 10},
    [CYAN] = {[BLACK] = 50, [MAGENTA] = 25},
    [YELLOW] = {[BLACK] = 50},
};
/* The same for inks of unknown darkness. */
enum { SHARE_OF_EARLIER = 30, SHARE_OF_LATER = 10 };

/* CMY or CMYK. */
static int has_process_inks(const ht_diffuser *d) {
    return d->page_inks == d->format.inks && (d->page_inks == 3 || d->page_inks == 4);
}

void ht_lay_out_fine(ht_diffuser *d, ht_arena *arena) {
    ht_fine_inks inks = {0};
    if (d->decides_together) {
        inks.push = ht_take_planes(d, arena, 1);
        inks.fade = ht_take_planes(d, arena, 1);
    }
    d->fine = ht_arena_take(arena, 1, sizeof inks);
    if (d->fine)
        *d->fine = inks;
    for (uint32_t number = 0; number < d->format.inks; number++) {
        ht_fine_ink *home = ht_arena_take(arena, 1, sizeof *home), fine = {0};
        fine.transposed = d->lanes > 1 ? ht_arena_take(arena, 1, sizeof *fine.transposed) : NULL;
        fine.far_error = ht_take_planes(d, arena, 1);
        fine.settled = ht_take_planes(d, arena, 1);
        int16_t *classes =
            ht_arena_take(arena, d->steps / HT_BLOCK * d->lanes + 2, sizeof *classes);
        if (!home)
            continue;
        fine.classes = classes + 1;
        *home = fine;
        d->inks[number].fine = home;
    }
}

void ht_use_fine_table(const ht_ink *ink, const ht_fine_table *table) {
    ht_fine_ink *fine = ink->fine;
    fine->table = table;
    for (int number = 0; number < HT_TONE_CLASSES && fine->transposed; number++)
        for (int setting = 0; setting < HT_FINE_SETTINGS; setting++)
            fine->transposed->rows[setting][number] = table->rows[number][setting];
}

/* The limits are those of the ranges that training/ gives each table. */
static const ht_fine_table *table_for(const ht_diffuser *d, const ht_ink *ink, float rho) {
    const float most_small_rho = 1.15f, most_medium_rho = 1.3f;
    if (d->modelled && rho < most_small_rho)
        return d->serpentine ? &SMALL_DOTS : &RASTER_SMALL_DOTS;
    if (d->modelled && rho < most_medium_rho)
        return d->serpentine ? &MEDIUM_DOTS : &RASTER_MEDIUM_DOTS;
    if (d->modelled)
        return d->serpentine ? &LARGE_DOTS : &RASTER_LARGE_DOTS;
    if (ink->feedback > HT_ONE * 3 / 4)
        return d->serpentine ? &CLUSTERED : &RASTER_CLUSTERED;
    return d->serpentine ? &PLAIN : &RASTER_PLAIN;
}

void ht_fill_fine(const ht_diffuser *d, const ht_diffuser_options *options) {
    for (uint32_t number = 0; number < d->format.inks; number++) {
        const ht_ink *ink = &d->inks[number];
        ht_use_fine_table(ink, table_for(d, ink, options->rho ? options->rho[number] : 0));
    }
}

static void forget_rows_above(const ht_diffuser *d, const ht_ink *ink) {
    if (ink->fine->is_clear)
        return;
    ht_clear_planes(d, ink->value, 1);
    ht_clear_planes(d, ink->fine->far_error, 1);
    ht_clear_planes(d, ink->fine->settled, 1);
    ink->fine->is_clear = 1;
}

void ht_reset_fine(const ht_diffuser *d) {
    for (uint32_t number = 0; number < d->format.inks; number++)
        forget_rows_above(d, &d->inks[number]);
}

static const ht_fine_kernels *kernels_of(const ht_diffuser *d) {
    return HT_PICK_TIER(ht_fine_kernels, d->tier);
}

/* A row of only paper and solid needs no diffusion, and what follows it starts afresh. */
static void load(ht_diffuser *d, const ht_ink *ink, const ht_source *source,
                 const ht_target *target, size_t row) {
    const ht_run run = ht_read_ink(d, ink, source, row);
    const int may_idle = target && !d->keeps_dots && d->format.levels == 2;
    ink->fine->is_idle = may_idle && ht_write_if_solid(d, ink, run, target, row);
    if (ink->fine->is_idle)
        forget_rows_above(d, ink);
    else
        ht_load_ink(d, ink, run);
}

/* Both depend on the seed, the ink and the row alone. */
static void choose_randomness(const ht_diffuser *d, const ht_ink *ink) {
    const uint64_t number = (uint64_t)(ink - d->inks) + d->first_ink;
    const uint64_t key = ht_scramble(ht_scramble(d->seed) + number), row = (uint64_t)d->row;
    const uint64_t start = ht_scramble(~key + row / HT_DITHER_ROWS);
    ink->fine->dither_start = (uint16_t)(start + row * HT_DITHER_DOWN);
    ink->fine->noise_key = (uint16_t)ht_scramble(key + row);
}

static void prepare(const ht_diffuser *d, const ht_ink *ink, int avoids) {
    choose_randomness(d, ink);
    ht_fill_halos(d, ink->tone);
    kernels_of(d)->prepare(d, ink, avoids);
    ht_fill_halos(d, ink->fine->settled);
    ink->fine->is_clear = 0;
    if (d->simple)
        return;
    kernels_of(d)->fill_weights(d, ink);
    ht_fill_halos(d, ink->weights[0]);
    ht_fill_halos(d, ink->weights[1]);
}

/* Decides `count` inks that read each other, or one. */
static void decide(ht_diffuser *d, const ht_ink *first, uint32_t count, int avoids,
                   const ht_target *target, size_t row) {
    for (const ht_ink *ink = first; ink < first + count; ink++)
        prepare(d, ink, avoids);
    HT_PICK_TIER(ht_scan_kernels, d->tier)->scan(d, first, count);
    d->upcoming += d->upcoming_share;
    for (const ht_ink *ink = first; ink < first + count; ink++) {
        ht_clear_beyond(d, ink->error);
        if (d->keeps_dots)
            ht_clear_beyond(d, ink->dots);
        kernels_of(d)->spread(d, ink);
        if (target)
            ht_write_ink(d, ink, target, row);
    }
}

static uint32_t ink_of_rank(const ht_diffuser *d, uint32_t rank) {
    if (!has_process_inks(d))
        return rank;
    return d->format.inks == 4 ? CMYK_DARKEST_FIRST[rank] : CMY_DARKEST_FIRST[rank];
}

/* In hundredths. */
static int share_seen(const ht_diffuser *d, uint32_t rank, uint32_t other_rank) {
    if (has_process_inks(d))
        return PROCESS_SHARES[ink_of_rank(d, rank)][ink_of_rank(d, other_rank)];
    return other_rank < rank ? SHARE_OF_EARLIER : SHARE_OF_LATER;
}

/* Lists the errors that the ink of this rank sees, and gives their number. */
static size_t find_other_inks(const ht_diffuser *d, uint32_t rank, ht_other_ink *others) {
    size_t count = 0;
    for (uint32_t other_rank = 0; other_rank < d->format.inks; other_rank++) {
        const ht_ink *other = &d->inks[ink_of_rank(d, other_rank)];
        const int16_t share = (int16_t)(share_seen(d, rank, other_rank) * INT16_MAX / 100);
        const int is_decided = other_rank < rank;
        if (other_rank != rank && share && !other->fine->is_idle)
            others[count++] = (ht_other_ink){is_decided ? other->error : other->value, share};
    }
    return count;
}

static void decide_darkest_first(ht_diffuser *d, const ht_target *target, size_t row) {
    int has_fade = 0;
    for (uint32_t rank = 0; rank < d->format.inks; rank++) {
        const ht_ink *ink = &d->inks[ink_of_rank(d, rank)];
        if (ink->fine->is_idle)
            continue;
        if (!has_fade) /* before any tone is overwritten */
            kernels_of(d)->fill_fade(d);
        has_fade = 1;
        ht_other_ink others[HT_MAX_INKS];
        const size_t count = find_other_inks(d, rank, others);
        if (count)
            kernels_of(d)->fill_push(d, others, count);
        decide(d, ink, 1, count > 0, target, row);
    }
}

void ht_diffuse_fine_inks(ht_diffuser *d, const ht_source *source, const ht_target *target,
                          size_t row) {
    const int takes_turns = !d->coupled && !d->decides_together;
    for (const ht_ink *ink = d->inks; ink < d->inks + d->format.inks; ink++) {
        load(d, ink, source, target, row);
        if (takes_turns && !ink->fine->is_idle)
            decide(d, ink, 1, 0, target, row);
    }
    if (d->coupled)
        decide(d, d->inks, d->format.inks, 0, target, row);
    else if (d->decides_together)
        decide_darkest_first(d, target, row);
}
