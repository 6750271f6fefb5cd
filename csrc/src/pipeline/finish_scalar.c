/* The kernels that work at the page's size, in plain C: the definition that the vector ones must
 * equal. */
#include "pipeline/kernels.h"

/* How far a sample is from bare paper or from solid, whichever is nearer. */
static int32_t headroom(uint16_t sample) { return ht_min(sample, UINT16_MAX - sample); }

/* The ink that a pixel takes from its neighbour, or if negative gives to it. */
static int16_t flow(uint16_t pixel, uint16_t neighbour, uint16_t gain) {
    const int32_t wanted = (pixel * gain >> 16) - (neighbour * gain >> 16);
    const int32_t limit = ht_min(headroom(pixel), headroom(neighbour)) >> HT_HEADROOM_SHIFT;
    return (int16_t)(wanted < -limit ? -limit : ht_min(wanted, limit));
}

static void sharpen(uint16_t *to, const uint16_t *row, const uint16_t *below, int16_t *flows_up,
                    int16_t *scratch, uint16_t gain, size_t count) {
    (void)scratch;
    int16_t to_left = 0;
    for (size_t x = 0; x < count; x++) {
        const int16_t from_right = flow(row[x], row[x + 1], gain);
        const int16_t from_below = flow(row[x], below[x], gain);
        const int32_t gained = from_right + from_below - to_left - flows_up[x];
        to[x] = (uint16_t)(row[x] + gained * (1 << HT_FLOW_SHIFT));
        to_left = from_right;
        flows_up[x] = from_below;
    }
}

static void mirror(uint16_t *plane, size_t count) {
    for (size_t left = 0, right = count - 1; left < right; left++, right--) {
        const uint16_t sample = plane[left];
        plane[left] = plane[right];
        plane[right] = sample;
    }
}

const ht_finish_kernels ht_finish_kernels_scalar = {sharpen, mirror};
