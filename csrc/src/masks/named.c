#include <string.h>

#include "halftone.h"

ht_mask ht_mask_named(const char *name, uint32_t inks) {
    const ht_mask none = {NULL, 0, 0, 0};
    if (!name)
        return none;
    if (!strcmp(name, "bayer"))
        return ht_mask_bayer();
    if (!strcmp(name, "blue-noise"))
        return ht_mask_blue_noise();
    if (!strcmp(name, "green-noise"))
        return ht_mask_green_noise(inks);
    if (!strcmp(name, "jointly-blue"))
        return ht_mask_jointly_blue(inks);
    return none;
}
