/* The way into and out of the planes for more than two levels.
 *
 * The level below each pixel stays transposed, and is packed as the output will be: an ink's
 * `levels` holds [word][lane], where a word is two bytes of the output row. The dots are added to
 * those words, so each pixel is transposed once on its way in, and only its bits on the way out. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "diffusion_lanes.h"

/* How samples are split. Given as a constant, it leaves a loop with no branches. */
typedef enum sample_kind { WORDS, WORDS_BY_LINES, BYTES, BYTES_BY_LINES } sample_kind;

typedef struct split {
    v_int level, tone;
} split;

/* What splitting reads. It is a copy, so that the compiler knows that no store changes it. */
typedef struct scale {
    int steps, slack;
    v_int highest[HT_MOST_LINES - 1]; /* less half of their range, for signed comparison */
    v_int start, whole, shift, part, high, low; /* tables; see level_lines.h */
} scale;

/* Divides sample * steps by 65535. The product is high * 65535 + (high + low), so the quotient is
 * its high half, and one more if that last sum reaches 65535. */
HT_INLINE split split_words(const scale *by, v_int words, unsigned bits) {
    const v_int steps = v_set16(by->steps), all = v_set16(-1);
    const v_int high = v_mulhi_u16(words, steps), low = v_mul16(words, steps);
    const v_int level = v_sub16(high, v_eq16(v_adds_u16(high, low), all));
    v_int fraction = v_add16(level, low);
    if (bits > 2) { /* a smaller slack is lost in the rounding to a tone */
        const v_int slack = v_set16(by->slack);
        const v_int is_none = v_eq16(v_subs_u16(fraction, slack), v_zero());
        const v_int is_all = v_eq16(v_adds_u16(fraction, slack), all);
        fraction = v_andnot(is_none, v_or(fraction, is_all));
    }
    return (split){level, to_fixed(fraction)};
}

/* Divides sample * steps by 255, which is (product + 1) * 257 >> 16. With few levels, both
 * multiplications fit into one. */
HT_INLINE split split_bytes(const scale *by, v_int bytes, unsigned bits) {
    const v_int product = v_mul16(bytes, v_set16(by->steps));
    const v_int level = bits < 8 ? v_mulhi_u16(bytes, v_set16(257 * by->steps + 1))
                                 : v_mulhi_u16(v_add16(product, v_set16(1)), v_set16(257));
    const v_int tone = v_mul16(bytes, v_set16(by->steps << HT_BYTE_SHIFT));
    return (split){level, v_sub16(tone, v_mul16(level, v_set16(HT_ONE)))};
}

HT_INLINE v_int nth_byte(v_int pairs, int is_second) {
    return is_second ? v_shr_u16(pairs, 8) : v_and(pairs, v_set16(255));
}

#if defined(HT_SHUFFLES_BYTES)
HT_INLINE int most_steps(unsigned bits) { return bits == 2 ? 3 : HT_MOST_LINES - 1; }

/* The level of each byte. */
HT_INLINE v_int find_levels(const scale *by, v_int pairs, unsigned bits) {
    const v_int centred = v_xor(pairs, v_set8(-128));
    v_int levels = v_zero();
    const int count = most_steps(bits);
    UNROLLED (level, count) {
        levels = v_sub8(levels, v_gt8(centred, by->highest[level]));
    }
    return levels;
}

HT_INLINE split split_bytes_by_lines(const scale *by, v_int pairs, int is_second, unsigned bits) {
    const v_int level = nth_byte(find_levels(by, pairs, bits), is_second);
    const v_int entry = v_entry16(level);
    const v_int x = v_add16(nth_byte(pairs, is_second), v_shuffle8(by->shift, entry));
    const v_int whole = v_mul16(x, v_shuffle8(by->whole, entry));
    const v_int part = v_mul16(v_mulhi_u16(x, v_shuffle8(by->part, entry)), v_set16(by->steps));
    return (split){level, to_fixed(v_add16(v_add16(whole, part), v_shuffle8(by->start, entry)))};
}

HT_INLINE split split_words_by_lines(const scale *by, v_int words, unsigned bits) {
    const v_int centred = v_xor(words, v_set16(INT16_MIN));
    v_int level = v_zero();
    const int count = most_steps(bits);
    UNROLLED (n, count) {
        level = v_sub16(level, v_gt16(centred, by->highest[n]));
    }
    const v_int entry = v_entry16(level), high = v_shuffle8(by->high, entry);
    const v_int x = v_subs_u16(words, v_shuffle8(by->start, entry));
    const v_int whole = v_add16(v_mul16(x, v_shuffle8(by->whole, entry)), v_mulhi_u16(x, high));
    /* The next 16 bits are a sum of two. It may carry, and its top bit rounds. */
    const v_int a = v_mul16(x, high), b = v_mulhi_u16(x, v_shuffle8(by->low, entry));
    const v_int sum = v_add16(a, b), carry = v_add16(v_eq16(v_adds_u16(a, b), sum), v_set16(1));
    const v_int rounded = v_add16(whole, v_add16(carry, v_shr_u16(sum, 15)));
    return (split){level, to_fixed(v_mul16(rounded, v_set16(by->steps)))};
}
#endif

/* The nth step of the words that were loaded. */
HT_INLINE split split_step(const scale *by, const v_int *words, int n, sample_kind kind,
                           unsigned bits) {
#if defined(HT_SHUFFLES_BYTES)
    if (kind == BYTES_BY_LINES)
        return split_bytes_by_lines(by, words[n / 2], n % 2, bits);
    if (kind == WORDS_BY_LINES)
        return split_words_by_lines(by, words[n], bits);
#endif
    return kind == WORDS ? split_words(by, words[n], bits)
                         : split_bytes(by, nth_byte(words[n / 2], n % 2), bits);
}

/* Where the nth pixel of a word lies in it: the low byte comes first, and fills from the top. */
HT_INLINE int shift_in_word(int n, unsigned bits) {
    const int used = n * (int)bits;
    return used / 8 * 8 + 8 - (int)bits - used % 8;
}

/* Splits the pixels that fill one word of the output. */
HT_INLINE void split_into_word(const scale *by, const v_int *words, sample_kind kind, unsigned bits,
                               int16_t *tone, uint16_t *levels) {
    const int pixels = 16 / (int)bits;
    v_int packed = v_zero();
    UNROLLED (n, pixels) {
        const split pixel = split_step(by, words, n, kind, bits);
        v_store(tone + n * LANES, pixel.tone);
        packed = v_or(packed, v_shl16(pixel.level, shift_in_word(n, bits)));
    }
    v_store(levels, packed);
}

HT_INLINE v_int load_table(const uint16_t table[HT_MOST_LINES]) {
    return v_load_rows(table, table);
}

HT_INLINE scale scale_of(const ht_diffuser *d, sample_kind kind) {
    scale by = {.steps = (int)d->format.levels - 1, .slack = ht_levels_slack(&d->levels)};
    if (kind == BYTES_BY_LINES) {
        const ht_byte_lines *lines = &d->level_lines->bytes;
        UNROLLED (level, HT_MOST_LINES - 1) {
            by.highest[level] = v_set8(lines->highest[level] - 128);
        }
        by.shift = load_table(lines->shift);
        by.whole = load_table(lines->whole);
        by.part = load_table(lines->part);
        by.start = load_table(lines->start);
    } else if (kind == WORDS_BY_LINES) {
        const ht_word_lines *lines = &d->level_lines->words;
        UNROLLED (level, HT_MOST_LINES - 1) {
            by.highest[level] = v_set16(lines->highest[level] - 32768);
        }
        by.start = load_table(lines->start);
        by.whole = load_table(lines->whole);
        by.high = load_table(lines->high);
        by.low = load_table(lines->low);
    }
    return by;
}

HT_INLINE void load_with(const ht_diffuser *d, const ht_ink *ink,
                         const uint8_t *const starts[LANES], sample_kind kind, unsigned bits) {
    const scale by = scale_of(d, kind);
    const size_t bytes = kind == WORDS || kind == WORDS_BY_LINES ? 2 : 1, steps = d->steps,
                 pixels_a_word = 16 / bits;
    int16_t *const tones = ink->tone;
    uint16_t *const all_levels = (uint16_t *)(void *)ink->levels;
    for (size_t step = 0; step < steps; step += 16 / bytes) {
        const size_t count = steps - step < 16 / bytes ? steps - step : 16 / bytes;
        HT_UNROLL(1)
        for (size_t lane = 0; lane < LANES; lane += HT_LANES16) {
            v_int words[8];
            load_words(starts + lane, step * bytes, words);
            int16_t *tone = tones + step * LANES + lane;
            uint16_t *levels = all_levels + step / pixels_a_word * LANES + lane;
            HT_UNROLL(1) /* more would outgrow the registers */
            for (size_t n = 0; n < count; n += pixels_a_word, levels += LANES)
                split_into_word(&by, words + n * bytes / 2, kind, bits, tone + n * LANES, levels);
        }
    }
}

HT_INLINE void load_kind(const ht_diffuser *d, const ht_ink *ink,
                         const uint8_t *const starts[LANES], sample_kind kind) {
    const unsigned bits = ht_output_bits(&d->format);
    if (bits == 2)
        load_with(d, ink, starts, kind, 2);
    else if (bits == 4)
        load_with(d, ink, starts, kind, 4);
    else
        load_with(d, ink, starts, kind, 8);
}

static int has_lines_for(const ht_diffuser *d, ht_run run) {
#if defined(HT_SHUFFLES_BYTES)
    const ht_level_lines *lines = d->level_lines;
    return lines && (run.depth == 8 ? lines->bytes.are_exact : lines->words.are_exact);
#else
    return (void)d, (void)run, 0;
#endif
}

void HT_TIERED(ht_load_levels)(const ht_diffuser *d, const ht_ink *ink, ht_run run) {
    const int by_lines = has_lines_for(d, run);
    if (d->levels.coverages && !by_lines)
        run = ht_even_out(&d->levels, run, d->format.width, d->staged);
    if (run.samples == ink->levels) /* they would be overwritten before they are all read */
        run.samples = memcpy(d->staged, run.samples, d->format.width);
    const uint8_t *starts[LANES];
    find_lanes(d, run, starts);
    if (by_lines && run.depth == 8)
        load_kind(d, ink, starts, BYTES_BY_LINES);
    else if (by_lines)
        load_kind(d, ink, starts, WORDS_BY_LINES);
    else if (run.depth == 8)
        load_kind(d, ink, starts, BYTES);
    else
        load_kind(d, ink, starts, WORDS);
}

/* The dots of one of a block's words, each in the lowest bit of its pixel's place. */
HT_INLINE v_int spread_dots(v_int byte, int word, unsigned bits) {
    const int pixels_a_byte = 8 / (int)bits, second = 8 - 2 * pixels_a_byte * (word + 1);
    const v_int both = v_or(v_shr_u16(byte, second + pixels_a_byte), v_shl16(byte, 8 - second));
    v_int dots = v_and(both, v_set8((1 << pixels_a_byte) - 1));
    if (bits == 2) {
        dots = v_and(v_or(dots, v_shl16(dots, 2)), v_set8(0x33));
        dots = v_and(v_or(dots, v_shl16(dots, 1)), v_set8(0x55));
    } else if (bits == 4) {
        dots = v_and(v_or(dots, v_shl16(dots, 3)), v_set8(0x11));
    }
    return dots;
}

/* Eight words at a time. The last group may be short, and spill into the next lane's bytes: so it
 * goes first, and is then overwritten. */
HT_INLINE void order_with(const ht_diffuser *d, const ht_ink *ink, uint8_t *row, unsigned bits) {
    const int words_a_block = HT_BLOCK * (int)bits / 16;
    const size_t count = d->steps * bits / 16;
    const uint16_t *levels = (const uint16_t *)(const void *)ink->levels, *dots = ink->bits;
    for (size_t group = (count + 7) / 8; group--;)
        for (size_t lane = 0; lane < LANES; lane += HT_LANES16) {
            v_int words[8];
            UNROLLED (n, 8) {
                const size_t word = 8 * group + (size_t)n;
                words[n] = v_zero();
                if (word >= count)
                    continue;
                const v_int byte = v_load(dots + word / (size_t)words_a_block * LANES + lane);
                words[n] = v_add16(v_load(levels + word * LANES + lane),
                                   spread_dots(byte, n % words_a_block, bits));
            }
            store_words(row + lane * 2 * count + 16 * group, 2 * count, words);
        }
}

void HT_TIERED(ht_write_levels)(const ht_diffuser *d, const ht_ink *ink, uint8_t *to) {
    const unsigned bits = ht_output_bits(&d->format);
    uint8_t *row = (uint8_t *)d->staged; /* which has room for the padding */
    if (bits == 2)
        order_with(d, ink, row, 2);
    else if (bits == 4)
        order_with(d, ink, row, 4);
    else
        order_with(d, ink, row, 8);
    memcpy(to, row, (d->format.width * bits + 7) / 8);
}

#endif
