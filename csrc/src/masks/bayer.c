#include "masks/ready.h"

#include "masks/bayer.inc"

ht_mask ht_mask_bayer(void) { return HT_EXPORTED_MASK(bayer, 1); }
