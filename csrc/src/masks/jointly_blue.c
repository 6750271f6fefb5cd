#include "masks/ready.h"

#include "masks/jointly_blue.inc"
#include "masks/jointly_blue_4.inc"

ht_mask ht_mask_jointly_blue(uint32_t inks) {
    return inks == 4 ? HT_EXPORTED_MASK(jointly_blue_4, inks)
                     : HT_EXPORTED_MASK(jointly_blue, inks);
}
