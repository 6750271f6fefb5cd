/* Arduino looks for a library's headers in src alone. */
#include "../include/halftone.h"
