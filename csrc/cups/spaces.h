/* The colour spaces of CUPS raster that the filter reads and writes. */
#ifndef SPACES_H
#define SPACES_H

#include <cups/raster.h>
#include <strings.h>

typedef struct space {
    const char *name;
    cups_cspace_t code;
    unsigned channels;
    int is_light;      /* a sample of 0 is black; in a space of inks it is paper */
    unsigned place[4]; /* the position of each channel of gray, RGB or CMYK */
} space;

static const space SPACES[] = {
    {"k", CUPS_CSPACE_K, 1, 0, {0}},
    {"w", CUPS_CSPACE_W, 1, 1, {0}},
    {"sw", CUPS_CSPACE_SW, 1, 1, {0}},
    {"rgb", CUPS_CSPACE_RGB, 3, 1, {0, 1, 2}},
    {"srgb", CUPS_CSPACE_SRGB, 3, 1, {0, 1, 2}},
    {"cmy", CUPS_CSPACE_CMY, 3, 0, {0, 1, 2}},
    {"ymc", CUPS_CSPACE_YMC, 3, 0, {2, 1, 0}},
    {"cmyk", CUPS_CSPACE_CMYK, 4, 0, {0, 1, 2, 3}},
    {"ymck", CUPS_CSPACE_YMCK, 4, 0, {2, 1, 0, 3}},
    {"kcmy", CUPS_CSPACE_KCMY, 4, 0, {1, 2, 3, 0}},
};
#define SPACE_NAMES "k, w, sw, rgb, srgb, cmy, ymc, cmyk, ymck or kcmy"

/* In the order of cups_order_t. */
static const char *const ORDER_NAMES[] = {"chunked", "banded", "planar", NULL};

static inline int is_rgb(const space *each) { return each->is_light && each->channels == 3; }

static inline const space *space_of_code(cups_cspace_t code) {
    for (size_t i = 0; i < sizeof SPACES / sizeof *SPACES; i++)
        if (SPACES[i].code == code)
            return &SPACES[i];
    return NULL;
}

static inline const space *space_named(const char *name) {
    for (size_t i = 0; i < sizeof SPACES / sizeof *SPACES; i++)
        if (!strcasecmp(SPACES[i].name, name))
            return &SPACES[i];
    return NULL;
}

#endif
