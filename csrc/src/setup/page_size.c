/* The arithmetic is that of pipeline/geometry.py, step for step, so that both round alike. */
#include "setup/page_size.h"

#include <math.h>

/* The height that keeps the picture's shape on paper. `aspect` is a dot's height over its width. */
static double height_at(double width, const ht_picture *picture, double aspect) {
    return (double)picture->height * width / (double)picture->width / aspect;
}

/* The picture's width on the page, before rounding. */
static double scaled_width(const ht_picture *picture, const ht_page_size *size, double aspect) {
    const double to_meet_width = size->box[0];
    if (size->box[1] == 0)
        return to_meet_width != 0 ? to_meet_width : (double)picture->width;
    const double to_meet_height = size->box[1] / height_at(1, picture, aspect);
    if (to_meet_width == 0)
        return to_meet_height;
    const int takes_the_larger = size->fit == HT_COVER;
    return (to_meet_width > to_meet_height) == takes_the_larger ? to_meet_width : to_meet_height;
}

/* At least one pixel; or 0 if it is too large, or not a number. */
static size_t whole(double pixels) {
    if (!(pixels <= HT_MAX_WIDTH))
        return 0;
    return pixels < 1 ? 1 : (size_t)rint(pixels);
}

/* The room before the picture, which is negative in cropping. */
static int32_t margin(size_t page, size_t picture, uint32_t align) {
    const int32_t spare = (int32_t)page - (int32_t)picture;
    if (align == HT_KEEP_TO_START)
        return 0;
    return align == HT_KEEP_TO_END ? spare : spare / 2;
}

ht_status ht_size_page(ht_pipeline_options *options, const ht_page_size *size,
                       const double dpi[2]) {
    const ht_picture *picture = &options->picture;
    if (!picture->width || !picture->height)
        return HT_ERROR_PICTURE;
    const double aspect = dpi[1] != 0 ? dpi[0] / dpi[1] : 1;
    const double exact_width = scaled_width(picture, size, aspect);
    size_t width = whole(exact_width);
    size_t height = whole(height_at(exact_width, picture, aspect));
    const size_t page_width = size->box[0] != 0 ? whole(size->box[0]) : width;
    const size_t page_height = size->box[1] != 0 ? whole(size->box[1]) : height;
    if (size->fit == HT_STRETCH) {
        width = page_width;
        height = page_height;
    }
    if (!width || !height || !page_width || !page_height)
        return HT_ERROR_PICTURE;

    options->format.width = page_width;
    options->height = page_height;
    options->placement = (ht_placement){
        .left = margin(page_width, width, size->align[0]),
        .top = margin(page_height, height, size->align[1]),
        .width = width,
        .height = height,
    };
    return HT_OK;
}
