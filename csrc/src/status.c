#include "halftone.h"

const char *ht_version(void) { return HT_VERSION; }

const char *ht_status_message(ht_status status) {
    switch (status) {
    case HT_OK:
        return "no error";
    case HT_ERROR_NULL:
        return "a required pointer is null, as a kernel or a mask is if its name was unknown";
    case HT_ERROR_STRUCT_SIZE:
        return "the options have an unknown size: start them with their init function, and use a "
               "library no older than the header";
    case HT_ERROR_WIDTH:
        return "the width must be from 1 to 268435456 pixels";
    case HT_ERROR_INKS:
        return "the number of inks must be from 1 to 16";
    case HT_ERROR_LEVELS:
        return "the number of levels must be from 2 to 256";
    case HT_ERROR_DEPTH:
        return "the source's depth must be 8 or 16 bits, or for a screen or a diffuser 32";
    case HT_ERROR_TOO_LARGE:
        return "the sizes or strides exceed the address space";
    case HT_ERROR_NO_MEMORY:
        return "out of memory, or there is no heap: supply the memory in the options";
    case HT_ERROR_MEMORY_SIZE:
        return "the memory supplied is too small: ask the object's memory function for its size";
    case HT_ERROR_TIER:
        return "the CPU lacks that tier, or HALFTONE_CPU is none of scalar, sse2, avx2 and neon";
    case HT_ERROR_MASK:
        return "a mask needs sides of 1 to 65535, one plane or one for each ink, ranks below its "
               "number of cells, and thresholds below 65535";
    case HT_ERROR_ARGUMENT:
        return "an argument is outside the range that the header gives for it";
    case HT_ERROR_LOOKS_AHEAD:
        return "a weight points to a pixel that is already decided, so the scan would have to "
               "look ahead: use only later pixels of the row, and rows below";
    case HT_ERROR_WEIGHT_RANGE:
        return "a weight is outside the fixed-point range: each must be from -1 to 1 (divide them "
               "by their sum), at most 8 pixels away, and between inks that exist";
    case HT_ERROR_DIVERGES:
        return "the error would diverge, or outgrow the fixed-point range: use weights that sum to "
               "at most 1, with smaller negative ones, and weaker hysteresis and interference";
    case HT_ERROR_HYSTERESIS:
        return "the hysteresis is outside the fixed-point range: the sizes of H A must sum to at "
               "most 4 for each ink";
    case HT_ERROR_INTERFERENCE:
        return "the interference would diverge: S must be positive definite, with each row's "
               "largest entry on the diagonal; one value must be between -1 / (inks - 1) and 1";
    case HT_ERROR_RHO:
        return "rho must be from 1 to sqrt(2)";
    case HT_ERROR_COMBINATION:
        return "these options do not go together: a printer model needs two levels, or up to 16 "
               "colours with one rho and no cache; a palette takes no interference or coverages, "
               "and needs two grays to keep grays, and three channels for a cache, a model or "
               "hysteresis, whose taps must lead to the next pixel or the one below";
    case HT_ERROR_PICTURE:
        return "a picture has 1, 3 or 4 channels, and a page without spot tables as many inks, "
               "besides any that are added; their sides, and the "
               "placement's, must be from 1 to 268435456 pixels, and some of the picture must lie "
               "on the page";
    case HT_ERROR_TONE:
        return "a curve, a table, an adjustment or an option of the inks is outside the range that "
               "the header gives, or does not apply to this picture and page";
    case HT_ERROR_ROWS:
        return "more rows were given than the picture has left: reset the pipeline for a new page";
    case HT_ERROR_SAMPLE:
        return "a float of coverage is NaN or outside 0 to 1: scale or clip it";
    case HT_ERROR_COVERAGES:
        return "the levels' coverages must rise from 0 to 65535";
    case HT_ERROR_RULING:
        return "lpi must be from 1/400 to 1/2.5 of each resolution, and not so low that the "
               "screen needs a tile of over 8192 pixels";
    case HT_ERROR_SETUP_DAMAGED:
        return "the set-up is cut short, damaged, or not a set-up: copy it again as a binary "
               "file, or make it again with halftone-c setup";
    case HT_ERROR_SETUP_VERSION:
        return "the set-up comes from a later release: upgrade halftone-c";
    case HT_ERROR_SETUP_ADDRESS:
        return "a set-up is read in place, so its bytes must start at a multiple of 4, on a "
               "little-endian CPU";
    case HT_ERROR_SETUP_PICTURE:
        return "the set-up's options do not apply to this kind of picture: give it gray or RGB";
    }
    return "unknown status";
}
