/* The feedback that gives green-noise clusters the size asked for, and keeps them round. */
#include <math.h>

#include "design/green.h"

/* Penalties, in the units of log(U * CM). They are not the paper's, and were found by trial. */
#define ROUNDNESS 24.0f     /* times a pixel's squared distance from the centroid, in radii */
#define EVEN_SIZE 12.0f     /* times the cluster's size over the size asked for */
#define MERGING 30.0f       /* for a pixel that would join two clusters */
#define CORNER_CONTACT 3.0f /* for one that would touch another cluster diagonally */
#define SMALL_FIRST 3.0f    /* or thinning would take the large clusters, which look crowded */
#define LAST_RESORT 1e4f    /* for starting a cluster when one should grow */
#define PI 3.1415927f

typedef struct offset {
    int32_t y, x;
} offset;

enum { SIDES = 4, NEIGHBOURS = 8 }; /* of a pixel; tables list the sides before the corners */

/* A difference of positions, the short way round the tile. */
static int32_t shortest(int32_t difference, uint32_t period) {
    const int32_t side = (int32_t)period;
    if (2 * difference > side)
        return difference - side;
    return 2 * difference <= -side ? difference + side : difference;
}

static offset place_of(const ht_green *green, size_t cell) {
    return (offset){(int32_t)((uint32_t)cell / green->width),
                    (int32_t)((uint32_t)cell % green->width)};
}

static offset from_owner(const ht_green *green, offset place, int32_t owner) {
    const offset home = place_of(green, (size_t)owner);
    return (offset){shortest(place.y - home.y, green->height),
                    shortest(place.x - home.x, green->width)};
}

/* Wraps round the tile. Each step must be less than the tile's side. */
static offset moved(const ht_green *green, offset place, int32_t dy, int32_t dx) {
    const int32_t height = (int32_t)green->height, width = (int32_t)green->width;
    const int32_t y = place.y + dy, x = place.x + dx;
    return (offset){y + (y < 0) * height - (y >= height) * height,
                    x + (x < 0) * width - (x >= width) * width};
}

static size_t cell_of(const ht_green *green, offset place) {
    return (size_t)place.y * green->width + (size_t)place.x;
}

/* The squared distance from a cluster's centroid, in radii of a disc that is 3 pixels larger than
 * the size asked for. */
static float remoteness(const ht_green *green, const ht_green_ink *ink, offset place,
                        int32_t owner) {
    const ht_cluster *both = &ink->clusters[owner];
    const ht_moments *cluster = both->fixed.size ? &both->fixed : &both->whole;
    const offset own = from_owner(green, place, owner);
    const float dy = (float)own.y - (float)cluster->sum_y / (float)cluster->size;
    const float dx = (float)own.x - (float)cluster->sum_x / (float)cluster->size;
    return (dy * dy + dx * dx) * PI / (ink->cluster_size + 3);
}

/* The penalty for this pixel in that cluster: high if it lies far out, or the cluster is large. */
static float penalty(const ht_green *green, const ht_green_ink *ink, offset place, int32_t owner) {
    return ROUNDNESS * remoteness(green, ink, place, owner) +
           EVEN_SIZE * (float)ink->clusters[owner].whole.size / ink->cluster_size;
}

/* A cell beside a cluster would grow it, and keep the count. Any other would start a new one. */
static void bias_for_growing(const ht_green *green, const ht_green_ink *ink, offset place) {
    static const offset around[NEIGHBOURS] = {{-1, 0},  {1, 0},  {0, -1}, {0, 1},
                                              {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    int32_t touched = -1; /* the last cluster found at a side */
    float least = INFINITY, contact = 0;
    for (int n = 0; n < NEIGHBOURS; n++) {
        const size_t other = cell_of(green, moved(green, place, around[n].y, around[n].x));
        if (!ink->minority[other] || ink->owner[other] == touched)
            continue;
        if (n >= SIDES) {
            contact = contact > 0 ? contact : CORNER_CONTACT;
            continue;
        }
        contact = touched >= 0 ? MERGING : contact;
        touched = ink->owner[other];
        const float cost = penalty(green, ink, place, touched);
        least = cost < least ? cost : least;
    }
    const size_t cell = cell_of(green, place);
    ink->to_keep[cell] = touched < 0 ? -LAST_RESORT : -least - contact;
    ink->to_change[cell] = touched < 0 ? -contact : HT_BARRED;
}

/* To keep the count, thinning trims the outer pixels of large clusters. To change it, it starts on
 * a small cluster that it may remove entirely. */
static void bias_for_thinning(const ht_green *green, const ht_green_ink *ink, offset place) {
    const size_t cell = cell_of(green, place);
    const ht_cluster *cluster = &ink->clusters[ink->owner[cell]];
    ink->to_keep[cell] = penalty(green, ink, place, ink->owner[cell]);
    if (cluster->fixed.size)
        ink->to_change[cell] = HT_BARRED;
    else
        ink->to_change[cell] = -SMALL_FIRST * (float)cluster->whole.size / ink->cluster_size;
}

static void set_bias(const ht_green *green, const ht_green_ink *ink, offset place) {
    const size_t cell = cell_of(green, place);
    if (!ink->pickable[cell]) {
        ink->to_keep[cell] = ink->to_change[cell] = HT_BARRED;
    } else if (ink->cluster_size == 0) {
        ink->to_keep[cell] = 0;
    } else if (green->thinning) {
        bias_for_thinning(green, ink, place);
    } else {
        bias_for_growing(green, ink, place);
    }
}

static void add_moment(ht_moments *moments, offset own, int32_t sign) {
    moments->size += sign;
    moments->sum_y += sign * own.y;
    moments->sum_x += sign * own.x;
}

/* Adds a pixel to its cluster and to the ink's totals; or with a sign of -1, takes it out. */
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

/* The pixel of a cluster that thinning should take next, or -1 if it may take none. */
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
    const float surplus = /* of clusters, over the number that would have the size asked for */
        (float)ink->cluster_count - (float)ink->minority_count / ink->cluster_size;
    if (green->thinning ? surplus >= 0 : surplus <= 0)
        *bias = ink->to_change;
    return -1;
}

/* The cluster that a new pixel joins: the nearest that it touches at a side, or else its own. */
static int32_t nearest_owner(const ht_green *green, const ht_green_ink *ink, offset place) {
    static const offset sides[SIDES] = {{-1, 0}, {0, -1}, {0, 1}, {1, 0}};
    int32_t best = (int32_t)cell_of(green, place);
    float least = INFINITY;
    for (int n = 0; n < SIDES; n++) {
        const size_t other = cell_of(green, moved(green, place, sides[n].y, sides[n].x));
        if (!ink->minority[other])
            continue;
        const float distance = remoteness(green, ink, place, ink->owner[other]);
        if (distance < least) {
            least = distance;
            best = ink->owner[other];
        }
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
