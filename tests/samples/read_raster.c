/* Reads raster with libcups, and prints for each page a line of its header, then its rows. */
#include <cups/raster.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    cups_raster_t *raster = cupsRasterOpen(0, CUPS_RASTER_READ);
    cups_page_header2_t page;
    while (raster && cupsRasterReadHeader2(raster, &page)) {
        printf("%u %u %u %u %u %u\n", page.cupsWidth, page.cupsHeight, page.cupsBytesPerLine,
               page.cupsBitsPerColor, (unsigned)page.cupsColorSpace, page.HWResolution[0]);
        unsigned char *row = malloc(page.cupsBytesPerLine);
        for (unsigned y = 0; y < page.cupsHeight; y++) {
            if (!cupsRasterReadPixels(raster, row, page.cupsBytesPerLine))
                return 1;
            fwrite(row, 1, page.cupsBytesPerLine, stdout);
        }
        free(row);
    }
    return !raster;
}
