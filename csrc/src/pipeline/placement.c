#include "pipeline/placement.h"

#include "pipeline/planes.h"

static int is_side(uint64_t pixels) { return pixels >= 1 && pixels <= HT_MAX_WIDTH; }

static int is_gray_rgb_or_cmyk(uint32_t channels) {
    return channels == 1 || channels == 3 || channels == 4;
}

static int is_picture(const ht_picture *picture) {
    return is_side(picture->width) && is_side(picture->height) &&
           is_gray_rgb_or_cmyk(picture->channels) && picture->alpha <= 1;
}

/* Whether the page has planes for its added inks, and for a separation beside them. */
static int has_room_for_its_inks(const ht_pipeline_options *options) {
    if (options->picture_spots > HT_MAX_INKS || options->format.inks < ht_added_planes(options))
        return 0;
    if (options->spot_tables) /* an underbase may be the only ink */
        return ht_table_outputs(options) > 0;
    return is_gray_rgb_or_cmyk(ht_separated_inks(options));
}

/* The height that keeps the picture's shape at this width, or 0 if that is over the limit. */
static size_t proportional_height(const ht_picture *picture, size_t width) {
    const uint64_t area = (uint64_t)picture->height * width;
    const uint64_t height = (area + picture->width / 2) / picture->width;
    if (height > HT_MAX_WIDTH)
        return 0;
    return height ? (size_t)height : 1;
}

/* `from` pixels become `to`, which begin at `start` on a side of `page` pixels. Returns whether any
 * of them lies on the page. */
static int place_axis(ht_axis *axis, size_t from, size_t to, int64_t start, size_t page) {
    if (!to)
        to = page;
    if (!is_side(to) || !is_side(page))
        return 0;
    if (start >= (int64_t)page || start + (int64_t)to <= 0)
        return 0;
    const size_t cropped = start < 0 ? (size_t)-start : 0;
    const size_t margin = start < 0 ? 0 : (size_t)start;
    *axis = (ht_axis){
        .from = from,
        .to = to,
        .first = cropped,
        .count = ht_smaller(to - cropped, page - margin),
        .page_start = margin,
    };
    return 1;
}

ht_status ht_place_picture(ht_pipeline_options *options, ht_axis *across, ht_axis *down) {
    const ht_picture *picture = &options->picture;
    const ht_placement *placement = &options->placement;
    ht_format *page = &options->format;
    if (!is_picture(picture) || !has_room_for_its_inks(options))
        return HT_ERROR_PICTURE;
    if (!page->width)
        page->width = picture->width;
    const ht_status status = ht_check_format(page);
    if (status)
        return status;
    if (!options->height)
        options->height = proportional_height(picture, page->width);
    if (!place_axis(across, picture->width, placement->width, placement->left, page->width) ||
        !place_axis(down, picture->height, placement->height, placement->top, options->height))
        return HT_ERROR_PICTURE;
    return options->resample > HT_RESAMPLE_CRISP ? HT_ERROR_ARGUMENT : HT_OK;
}
