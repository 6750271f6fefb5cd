#include "masks/ready.h"

#include "masks/green_noise.inc"

ht_mask ht_mask_green_noise(uint32_t inks) { return HT_EXPORTED_MASK(green_noise, inks); }
