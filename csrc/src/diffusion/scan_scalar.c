/* The plain scan, a pixel at a time: the definition that the vector scan must equal. */
#include "diffusion/fine.h"
#include "diffusion/scan.h"

static size_t first_pixel(const ht_diffuser *d) { return d->advance > 0 ? 0 : d->steps - 1; }

/* A `plain` one has fixed weights, and neither hysteresis nor a printer model. */
HT_INLINE void scan_simple(const ht_diffuser *d, const ht_ink *shared, int plain) {
    const ht_ink ink = *shared;
    const ht_simple_weights weights = ht_simple_weights_of(shared);
    const size_t advance = (size_t)d->advance;
    /* Without a plane of dots, each dot replaces its threshold, which is no longer needed. */
    int16_t *dots = ink.dots ? ink.dots : ink.threshold;
    int last_error = 0, error_before = 0, dot = 0;
    for (size_t left = d->steps, x = first_pixel(d); left; left--, x += advance) {
        const int weight = !plain && weights.varying ? weights.varying[x] : weights.last_error;
        const int value = ink.value[x] + ht_share(error_before, weights.error_before) +
                          ht_share(last_error, weight);
        const int area = !plain && ink.area[0] ? ink.area[dot & 1][x] : HT_ONE;
        const int model_pull = !plain && ink.pull ? ink.pull[x] : 0;
        const int pull = plain ? 0 : weights.last_dot + model_pull;
        dot = -(value > ink.threshold[x] - (dot & pull));
        error_before = last_error;
        last_error = value - (dot & area);
        ink.error[x] = (int16_t)last_error;
        dots[x] = (int16_t)dot;
    }
}

static int16_t with_error_beside(const ht_ink *ink, size_t x) {
    int16_t value = ink->value[x];
    HT_FOR_TERMS (term, ink, HT_ERROR_BESIDE) {
        value = ht_saturate(value + ht_term_share(term, x));
    }
    return value;
}

/* First finds each ink's margin over its threshold. Interference then mixes the margins, and the
 * sign of the mixture decides the dot. */
static void decide_pixel(const ht_diffuser *d, const ht_ink *inks, uint32_t count, size_t x) {
    int16_t values[HT_MAX_INKS];
    for (uint32_t n = 0; n < count; n++) {
        const ht_ink *ink = &inks[n];
        int16_t threshold = ink->threshold[x];
        HT_FOR_TERMS (term, ink, HT_DOTS_BESIDE) {
            threshold = ht_saturate(threshold - (term->source[x] & term->weight));
        }
        if (d->modelled)
            threshold = ht_saturate(threshold - ((ink->dots - d->advance)[x] & ink->pull[x]));
        values[n] = with_error_beside(ink, x);
        *ink->margin = ht_saturate(values[n] - threshold);
    }
    for (uint32_t n = 0; n < count; n++) {
        const ht_ink *ink = &inks[n];
        int16_t margin = *ink->margin;
        HT_FOR_TERMS (term, ink, HT_OTHER_INKS) {
            margin = ht_saturate(margin + ht_term_share(term, 0));
        }
        const int16_t area = d->modelled ? ink->area[(ink->dots - d->advance)[x] & 1][x] : HT_ONE;
        const int is_paper = ink->tone[x] == 0, is_solid = ink->tone[x] == HT_ONE;
        const int16_t dot = (margin > 0 || is_solid) && !is_paper ? -1 : 0;
        ink->error[x] = ht_saturate(values[n] - (dot & area));
        ink->dots[x] = dot;
    }
}

static void collect_bits(const ht_diffuser *d, const int16_t *dots, uint16_t *bits) {
    for (size_t block = 0; block < d->steps / HT_BLOCK; block++) {
        unsigned byte = 0;
        for (size_t n = 0; n < HT_BLOCK; n++)
            byte |= (unsigned)dots[block * HT_BLOCK + n] & (0x80u >> n);
        bits[block] = (uint16_t)byte;
    }
}

static void scan(const ht_diffuser *d, const ht_ink *inks, uint32_t count) {
    if (d->simple && d->trained)
        ht_scan_fine(d, inks, d->keeps_dots ? inks->dots : inks->threshold);
    else if (d->simple && !d->keeps_dots && !d->variation)
        scan_simple(d, inks, 1);
    else if (d->simple)
        scan_simple(d, inks, 0);
    else
        for (size_t n = 0, x = first_pixel(d); n < d->steps; n++, x += (size_t)d->advance)
            decide_pixel(d, inks, count, x);
    for (uint32_t n = 0; n < count; n++)
        collect_bits(d, d->keeps_dots ? inks[n].dots : inks[n].threshold, inks[n].bits);
}

const ht_scan_kernels ht_scan_kernels_scalar = {scan};
