#include "masks/ready.h"

#include "masks/blue_noise.inc"

ht_mask ht_mask_blue_noise(void) { return HT_EXPORTED_MASK(blue_noise, 1); }
