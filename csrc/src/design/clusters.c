/* The feedback that gives green-noise clusters the size asked for, and keeps them round. */
#include <math.h>

#include "design/green.h"

/* Biases, in the units of log(U * CM). */
#define ROUNDNESS 24.0f /* for each cluster radius from the middle, squared */
#define EVEN_SIZE 12.0f /* for each cluster size asked for */
#define MERGING 30.0f
#define CORNER_CONTACT 3.0f
#define SMALL_FIRST 3.0f /* or thinning would take the large clusters, which look crowded */
#define LAST_RESORT 1e4f

typedef struct offset {
    int32_t y, x;
} offset;

static int32_t nearest(int32_t difference, uint32_t period) {
    const int32_t side = (int32_t)period;
    return 2 * difference > side     ? difference - side
           : 2 * difference <= -side ? difference + side
                                     : difference;
}

static offset place_of(const ht_green *green, size_t cell) {
    return (offset){(int32_t)((uint32_t)cell / green->width),
                    (int32_t)((uint32_t)cell % green->width)};
}

static offset from_owner(const ht_green *green, offset place, int32_t owner) {
    const offset home = place_of(green, (size_t)owner);
    return (offset){nearest(place.y - home.y, green->height),
                    nearest(place.x - home.x, green->width)};
}

/* By less than the tile's side. */
static offset moved(const ht_green *green, offset place, int32_t dy, int32_t dx) {
    const int32_t height = (int32_t)green->height, width = (int32_t)green->width;
    const int32_t y = place.y + dy, x = place.x + dx;
    return (offset){y + (y < 0) * height - (y >= height) * height,
                    x + (x < 0) * width - (x >= width) * width};
}

static size_t cell_of(const ht_green *green, offset place) {
    return (size_t)place.y * green->width + (size_t)place.x;
}

/* The squared distance from a cluster's middle, in radii of a cluster of the size asked for. */
static float remoteness(const ht_green *green, const ht_green_ink *ink, offset place,
                        int32_t owner) {
    const ht_cluster *both = &ink->clusters[owner];
    const ht_moments *cluster = both->fixed.size ? &both->fixed : &both->whole;
    const offset own = from_owner(green, place, owner);
    const float dy = (float)own.y - (float)cluster->sum_y / (float)cluster->size;
    const float dx = (float)own.x - (float)cluster->sum_x / (float)cluster->size;
    return (dy * dy + dx * dx) * 3.1415927f / (ink->cluster_size + 3);
}

/* How little a cluster should want this pixel. */
static float excess(const ht_green *green, const ht_green_ink *ink, offset place, int32_t owner) {
    return ROUNDNESS * remoteness(green, ink, place, owner) +
           EVEN_SIZE * (float)ink->clusters[owner].whole.size / ink->cluster_size;
}

static void bias_for_growing(const ht_green *green, const ht_green_ink *ink, offset place) {
    static const offset around[8] = {{-1, 0},  {1, 0},  {0, -1}, {0, 1},
                                     {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    int32_t touched = -1;
    float least = INFINITY, contact = 0;
    for (int n = 0; n < 8; n++) {
        const size_t other = cell_of(green, moved(green, place, around[n].y, around[n].x));
        if (!ink->minority[other] || ink->owner[other] == touched)
            continue;
        if (n >= 4) {
            contact = contact > 0 ? contact : CORNER_CONTACT;
            continue;
        }
        contact = touched >= 0 ? MERGING : contact;
        touched = ink->owner[other];
        const float cost = excess(green, ink, place, touched);
        least = cost < least ? cost : least;
    }
    const size_t cell = cell_of(green, place);
    ink->to_keep[cell] = touched < 0 ? -LAST_RESORT : -least - contact;
    ink->to_change[cell] = touched < 0 ? -contact : HT_BARRED;
}

static void set_bias(const ht_green *green, const ht_green_ink *ink, offset place) {
    const size_t cell = cell_of(green, place);
    if (!ink->pickable[cell]) {
        ink->to_keep[cell] = ink->to_change[cell] = HT_BARRED;
    } else if (ink->cluster_size == 0) {
        ink->to_keep[cell] = 0;
    } else if (green->thinning) {
        ink->to_keep[cell] = excess(green, ink, place, ink->owner[cell]);
        const ht_cluster *cluster = &ink->clusters[ink->owner[cell]];
        ink->to_change[cell] = cluster->fixed.size
                                   ? HT_BARRED
                                   : -SMALL_FIRST * (float)cluster->whole.size / ink->cluster_size;
    } else {
        bias_for_growing(green, ink, place);
    }
}

static void add_moment(ht_moments *moments, offset own, int32_t sign) {
    moments->size += sign;
    moments->sum_y += sign * own.y;
    moments->sum_x += sign * own.x;
}

static void count_pixel(const ht_green *green, ht_green_ink *ink, size_t cell, int32_t sign) {
    ht_cluster *cluster = &ink->clusters[ink->owner[cell]];
    const offset own = from_owner(green, place_of(green, cell), ink->owner[cell]);
    ink->cluster_count -= cluster->whole.size > 0;
    add_moment(&cluster->whole, own, sign);
    if (green->thinning && !ink->pickable[cell])
        add_moment(&cluster->fixed, own, sign);
    ink->cluster_count += cluster->whole.size > 0;
    ink->minority_count += (size_t)(ptrdiff_t)sign;
}

void ht_green_start(ht_green *green) {
    const size_t cells = (size_t)green->height * green->width;
    for (ht_green_ink *ink = green->ink; ink < green->ink + green->inks; ink++) {
        ink->cluster_count = ink->minority_count = 0;
        for (size_t cell = 0; cell < cells; cell++)
            ink->clusters[cell] = (ht_cluster){0};
        for (size_t cell = 0; cell < cells && ink->cluster_size > 0; cell++)
            if (ink->minority[cell])
                count_pixel(green, ink, cell, 1);
        for (int32_t y = 0; y < (int32_t)green->height; y++)
            for (int32_t x = 0; x < (int32_t)green->width; x++)
                set_bias(green, ink, (offset){y, x});
    }
}

/* Far enough to hold a cluster and its fringe, from any pixel of it. */
static int32_t cluster_reach(const ht_green *green, const ht_green_ink *ink, int32_t owner) {
    const int32_t reach = (int32_t)sqrtf((float)ink->clusters[owner].whole.size) + 2;
    const int32_t side = (int32_t)(green->height < green->width ? green->height : green->width);
    return reach < side / 2 ? reach : side / 2;
}

static int64_t outermost(const ht_green *green, const ht_green_ink *ink, int32_t owner) {
    const ht_moments *cluster = &ink->clusters[owner].whole;
    const offset middle = moved(green, place_of(green, (size_t)owner),
                                cluster->sum_y / cluster->size, cluster->sum_x / cluster->size);
    const int32_t reach = cluster_reach(green, ink, owner);
    int64_t found = -1;
    for (int32_t dy = -reach; dy <= reach; dy++)
        for (int32_t dx = -reach; dx <= reach; dx++) {
            const size_t cell = cell_of(green, moved(green, middle, dy, dx));
            if (ink->pickable[cell] && ink->owner[cell] == owner &&
                (found < 0 || ink->to_keep[cell] > ink->to_keep[found]))
                found = (int64_t)cell;
        }
    return found;
}

int64_t ht_clusters_advise(const ht_green *green, const ht_green_ink *ink, const float **bias) {
    *bias = ink->to_keep;
    if (ink->cluster_size == 0)
        return -1;
    if (green->thinning && ink->doomed >= 0 && ink->clusters[ink->doomed].whole.size) {
        const int64_t cell = outermost(green, ink, ink->doomed);
        if (cell >= 0)
            return cell;
    }
    const float surplus =
        (float)ink->cluster_count - (float)ink->minority_count / ink->cluster_size;
    if (green->thinning ? surplus >= 0 : surplus <= 0)
        *bias = ink->to_change;
    return -1;
}

static int32_t nearest_owner(const ht_green *green, const ht_green_ink *ink, offset place) {
    int32_t best = (int32_t)cell_of(green, place);
    float least = INFINITY;
    for (int n = 1; n < 9; n += 2) {
        const size_t other = cell_of(green, moved(green, place, n / 3 - 1, n % 3 - 1));
        if (ink->minority[other] && remoteness(green, ink, place, ink->owner[other]) < least)
            least = remoteness(green, ink, place, best = ink->owner[other]);
    }
    return best;
}

void ht_clusters_note(const ht_green *green, ht_green_ink *ink, size_t cell, int changes_count) {
    const offset place = place_of(green, cell);
    int32_t reach = 0;
    if (ink->cluster_size > 0) {
        if (!green->thinning)
            ink->owner[cell] = nearest_owner(green, ink, place);
        else if (changes_count)
            ink->doomed = ink->owner[cell];
        count_pixel(green, ink, cell, green->thinning ? -1 : 1);
        reach = cluster_reach(green, ink, ink->owner[cell]);
    }
    ink->minority[cell] = !green->thinning;
    ink->pickable[cell] = 0;
    for (int32_t dy = -reach; dy <= reach; dy++)
        for (int32_t dx = -reach; dx <= reach; dx++)
            set_bias(green, ink, moved(green, place, dy, dx));
}
