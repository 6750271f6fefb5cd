/* The vector twins of pipeline/tone_scalar.c. */
#include "tier.h"
#if HT_BUILDS_A_TIER

#include "pipeline/kernels.h"
#include "pipeline/srgb.h"
#include "sample_lanes.h"

/* Of 16-bit lanes. */
HT_INLINE v_int low_bytes(v_int a) { return v_and(a, v_set16(255)); }
HT_INLINE v_int high_bytes(v_int a) { return v_shr_u16(a, 8); }
HT_INLINE v_int widened(v_int bytes) { return v_mul16(bytes, v_set16(257)); }

/* Of 32-bit lanes. They are sign-extended, so that narrowing does not saturate them. */
HT_INLINE v_int low_halves(v_int a) { return v_shr32(v_shl32(a, 16), 16); }
HT_INLINE v_int high_halves(v_int a) { return v_shr32(a, 16); }

/* With a constant stride the compiler turns this loop into the tier's own shuffles. */
HT_INLINE void load_channel(uint16_t *restrict plane, const uint8_t *restrict from, size_t count,
                            size_t stride, uint32_t depth) {
    for (size_t x = 0; x < count; x++)
        plane[x] = ht_sample16(from + x * stride, depth);
}

/* Four bytes a pixel are how Pillow and most frame buffers hold colour. It returns the pixels
 * done. With three channels it leaves the last pixel, whose fourth byte may not exist. */
static size_t load_quads(uint16_t *const *planes, const uint8_t *from, uint32_t channels,
                         size_t count) {
    const size_t spared = channels == 3 ? 1 : 0;
    size_t x = 0;
    for (; x + HT_LANES16 + spared <= count; x += HT_LANES16) {
        const v_int a = v_load(from + 4 * x), b = v_load(from + 4 * x + HT_VECTOR_BYTES);
        const v_int red_green = v_narrow32(low_halves(a), low_halves(b));
        const v_int blue_fourth = v_narrow32(high_halves(a), high_halves(b));
        v_store(planes[0] + x, widened(low_bytes(red_green)));
        v_store(planes[1] + x, widened(high_bytes(red_green)));
        v_store(planes[2] + x, widened(low_bytes(blue_fourth)));
        if (channels == 4)
            v_store(planes[3] + x, widened(high_bytes(blue_fourth)));
    }
    return x;
}

static void load(uint16_t *const *planes, const ht_source *source, uint32_t channels,
                 size_t count) {
    const ptrdiff_t stride = source->pixel_stride;
    const int bytes = source->depth == 8;
    const int is_interleaved_colour = source->ink_stride == 1 && (channels == 3 || channels == 4);
    const int quads = bytes && stride == 4 && is_interleaved_colour;
    const size_t done = quads ? load_quads(planes, source->data, channels, count) : 0;
    for (uint32_t channel = 0; channel < channels && done < count; channel++) {
        const uint8_t *from = ht_source_at(source, 0, done, channel);
        const ht_source rest = {from, .pixel_stride = stride, .depth = source->depth};
        uint16_t *plane = planes[channel] + done;
        if (bytes && stride == 1)
            load_channel(plane, from, count, 1, 8);
        else if (bytes && stride == 2)
            load_channel(plane, from, count, 2, 8);
        else if (bytes && stride == 3)
            load_channel(plane, from, count, 3, 8);
        else if (bytes)
            ht_tone_kernels_scalar.load(&plane, &rest, 1, count - done);
        else if (stride == 2)
            memcpy(plane, from, 2 * count);
        else
            HT_TIERED(ht_row_kernels).gather((uint8_t *)plane, from, stride, count, 2);
    }
}

static void invert(uint16_t *plane, size_t count) {
    for (size_t x = 0; x < count; x += HT_LANES16)
        v_store(plane + x, v_xor(v_load(plane + x), v_set16(-1)));
}

/* Blinn's division: with t the product plus a half, t / 255 is (t + (t >> 8)) >> 8. */
HT_INLINE v_int multiply_8_bit(v_int a, v_int b) {
    const v_int t = v_add16(v_mul16(high_bytes(a), high_bytes(b)), v_set16(128));
    return widened(high_bytes(v_add16(t, high_bytes(t))));
}

/* The same for 65535, with t held as two halves: it is the high one, plus the carry from adding the
 * two. */
HT_INLINE v_int multiply_16_bit(v_int a, v_int b) {
    const v_int product_low = v_mul16(a, b);
    const v_int low = flip_centre(product_low); /* adds the half */
    const v_int high = v_add16(v_mulhi_u16(a, b), v_shr_u16(product_low, 15));
    const v_int minus_carry = v_gt_u16(low, v_add16(low, high));
    return v_sub16(high, minus_carry);
}

static void scale(uint16_t *plane, const uint16_t *factor, size_t count, int is_8_bit) {
    for (size_t x = 0; x < count; x += HT_LANES16) {
        const v_int a = v_load(plane + x), b = v_load(factor + x);
        v_store(plane + x, is_8_bit ? multiply_8_bit(a, b) : multiply_16_bit(a, b));
    }
}

/* Green's weight is too large for a signed lane, so it goes in as two halves. */
static void weigh(uint16_t *const *planes, const uint16_t weights[3], size_t count, int is_8_bit) {
    const v_int with_red = weight_pair(weights[0], weights[1] / 2);
    const v_int with_blue = weight_pair(weights[2], weights[1] / 2);
    const v_int half = v_set32(65536 / 2);
    uint16_t *const rows[3] = {planes[0], planes[1], planes[2]};
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int rgb[3];
        UNROLLED (n, 3) {
            const v_int samples = v_load(rows[n] + x);
            rgb[n] = is_8_bit ? high_bytes(samples) : flip_centre(samples);
        }
        const v_int low = v_add32(v_madd16(v_ziplo16(rgb[0], rgb[1]), with_red),
                                  v_madd16(v_ziplo16(rgb[2], rgb[1]), with_blue));
        const v_int high = v_add32(v_madd16(v_ziphi16(rgb[0], rgb[1]), with_red),
                                   v_madd16(v_ziphi16(rgb[2], rgb[1]), with_blue));
        const v_int sum =
            v_unzip32(high_halves(v_add32(low, half)), high_halves(v_add32(high, half)));
        v_store(rows[0] + x, is_8_bit ? widened(sum) : flip_centre(sum));
    }
}

/* Fades out the colours of pixels near black, and gives their new black. */
HT_INLINE v_float fade_near_black(v_float inks[3], v_float black, v_float height) {
    const v_float one = v_setf(1), cube = v_mulf(v_mulf(height, height), height);
    const v_float strength = v_mulf(cube, v_subf(v_setf(4), v_mulf(v_setf(3), height)));
    v_float unfaded = v_setf(0);
    UNROLLED (ink, 3) {
        unfaded = v_addf(unfaded, v_mulf(inks[ink], v_setf(ht_luma_weights[ink] / 65536.0f)));
        inks[ink] = v_mulf(inks[ink], strength);
    }
    const v_float faded = v_mulf(unfaded, strength);
    const v_float taken_over =
        v_divf(v_subf(unfaded, faded), v_maxf(v_subf(one, faded), v_setf(HT_TINY)));
    return v_addf(black, v_mulf(v_subf(one, black), taken_over));
}

static void generate_black(uint16_t *const *planes, ht_black_rule rule, size_t count) {
    const v_float zero = v_setf(0), one = v_setf(1), tiny = v_setf(HT_TINY);
    const v_float start = v_setf(rule.start), span = v_setf(1 - rule.start);
    const v_float per_fade = v_setf(1 / rule.fade);
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int results[4][2];
        UNROLLED (half, 2) {
            v_float inks[3];
            UNROLLED (ink, 3) {
                const v_int samples = load_as_32(planes[ink] + x + half * HT_LANES32);
                inks[ink] = v_divf(v_int_to_float(samples), v_setf(65535));
            }
            const v_float gray = v_minf(v_minf(inks[0], inks[1]), inks[2]);
            v_float black = v_divf(v_maxf(v_subf(gray, start), zero), span);
            UNROLLED (ink, 3) {
                inks[ink] = v_divf(v_maxf(v_subf(inks[ink], black), zero),
                                   v_maxf(v_subf(one, black), tiny));
            }
            const v_float height = v_mulf(v_subf(one, gray), per_fade);
            if (v_bits32(v_gtf(one, height)))
                black = fade_near_black(inks, black, v_minf(height, one));
            const v_float total = v_addf(v_addf(inks[0], inks[1]), inks[2]);
            const v_float allowed = v_subf(v_setf(rule.limit), black);
            const v_float kept = v_minf(v_divf(allowed, v_maxf(total, tiny)), one);
            UNROLLED (ink, 4) {
                results[ink][half] = to_samples(ink < 3 ? v_mulf(inks[ink], kept) : black);
            }
        }
        UNROLLED (ink, 4) {
            v_store(planes[ink] + x, v_narrow32(results[ink][0], results[ink][1]));
        }
    }
}

static void change_contrast(uint16_t *plane, float factor, size_t count) {
    const v_float per_sample = v_setf(1.0f / 65535);
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int results[2];
        UNROLLED (half, 2) {
            const v_int doubled = v_shl32(load_as_32(plane + x + half * HT_LANES32), 1);
            const v_float centred =
                v_mulf(v_int_to_float(v_sub32(doubled, v_set32(65535))), per_sample);
            const v_float distance = v_maxf(centred, v_subf(v_setf(0), centred));
            const v_float stretched = v_mulf(v_setf(factor), distance);
            const v_float divisor = v_addf(stretched, v_subf(v_setf(1), distance));
            const v_float from_middle = v_divf(v_mulf(v_setf(factor / 2), centred), divisor);
            results[half] = to_samples(v_addf(from_middle, v_setf(0.5f)));
        }
        v_store(plane + x, v_narrow32(results[0], results[1]));
    }
}

static void change_saturation(uint16_t *const *planes, float factor, size_t count) {
    const v_float red_weight = v_setf(ht_luma_weights[0] / 65536.0f);
    const v_float blue_weight = v_setf(ht_luma_weights[2] / 65536.0f);
    uint16_t *const rows[3] = {planes[0], planes[1], planes[2]};
    for (size_t x = 0; x < count; x += HT_LANES16) {
        v_int results[3][2];
        UNROLLED (half, 2) {
            v_float rgb[3];
            UNROLLED (channel, 3) {
                rgb[channel] = v_int_to_float(load_as_32(rows[channel] + x + half * HT_LANES32));
            }
            const v_float of_red = v_mulf(v_subf(rgb[0], rgb[1]), red_weight);
            const v_float of_blue = v_mulf(v_subf(rgb[2], rgb[1]), blue_weight);
            const v_float luma = v_addf(rgb[1], v_addf(of_red, of_blue));
            UNROLLED (channel, 3) {
                const v_float changed = v_mulf(v_subf(rgb[channel], luma), v_setf(factor));
                const v_float clipped =
                    v_minf(v_maxf(v_addf(luma, changed), v_setf(0)), v_setf(65535));
                results[channel][half] =
                    low_halves(v_truncate_to_int(v_addf(clipped, v_setf(0.5f))));
            }
        }
        UNROLLED (channel, 3) {
            v_store(rows[channel] + x, v_narrow32(results[channel][0], results[channel][1]));
        }
    }
}

const ht_tone_kernels HT_TIERED(ht_tone_kernels) = {
    load, invert, scale, weigh, generate_black, change_contrast, change_saturation};

#endif
