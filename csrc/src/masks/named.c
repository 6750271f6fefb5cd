#include <string.h>

#include "halftone.h"

ht_mask ht_mask_named(const char *name, uint32_t inks) {
    const ht_mask none = {NULL, 0, 0, 0};
    return !name                           ? none
           : !strcmp(name, "bayer")        ? ht_mask_bayer()
           : !strcmp(name, "blue-noise")   ? ht_mask_blue_noise()
           : !strcmp(name, "green-noise")  ? ht_mask_green_noise(inks)
           : !strcmp(name, "jointly-blue") ? ht_mask_jointly_blue(inks)
                                           : none;
}
