/* A calibrated thermal printer, with its set-up in flash and no heap. It turns a gray picture into
 * ESC/POS raster commands.
 *
 *     halftone-c setup label.h --method fine --width 384 --printer thermal.json --coarse
 *     cc thermal_label.c -I. $(pkg-config --cflags --libs halftone) -o thermal_label
 *     convert photo.jpg -resize 640x480! -depth 8 gray:- | ./thermal_label > /dev/usb/lp0
 */
#include <halftone.h>
#include <stdio.h>

#include "label.h"

enum { PICTURE_WIDTH = 640, PICTURE_HEIGHT = 480, HEAD_DOTS = 384 };

static void print_row(const uint8_t dots[HEAD_DOTS / 8]) {
    const uint8_t one_raster_row[] = {0x1D, 'v', '0', 0, HEAD_DOTS / 8, 0, 1, 0};
    fwrite(one_raster_row, 1, sizeof one_raster_row, stdout);
    fwrite(dots, 1, HEAD_DOTS / 8, stdout);
}

/* A row of the picture may complete no row of the label, or several. */
static ht_status push_row(ht_pipeline *pipeline, const uint8_t *gray) {
    uint8_t dots[HEAD_DOTS / 8];
    const ht_source source = {gray, .pixel_stride = 1, .depth = 8};
    const ht_target target = {dots, .pixel_stride = 1};
    ht_status status = HT_OK;
    for (size_t left = 1, given = 1; given && status == HT_OK;) {
        size_t taken = left;
        status = ht_pipeline_process(pipeline, &source, &taken, &target, &given);
        left -= taken;
        if (given)
            print_row(dots);
    }
    return status;
}

static int fail(const char *cause) {
    fprintf(stderr, "thermal_label: %s\n", cause);
    return 1;
}

int main(void) {
    static uint8_t memory[96 * 1024]; /* ht_pipeline_memory gives the exact need */
    static ht_setup setup;
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = (ht_picture){PICTURE_WIDTH, PICTURE_HEIGHT, .channels = 1};
    options.format.packed = 1;
    options.memory = memory;
    options.memory_size = sizeof memory;

    ht_pipeline *pipeline;
    ht_status status = ht_setup_load(label_setup, sizeof label_setup, &setup, &options);
    if (status == HT_OK)
        status = ht_pipeline_create(&options, &pipeline);
    if (status != HT_OK)
        return fail(ht_status_message(status));
    const ht_format page = ht_pipeline_format(pipeline);
    if (page.width != HEAD_DOTS || page.inks != 1 || page.levels != 2)
        return fail("make the set-up for one ink at two levels, with --width 384");

    uint8_t gray[PICTURE_WIDTH];
    for (int row = 0; row < PICTURE_HEIGHT && status == HT_OK; row++) {
        if (fread(gray, 1, sizeof gray, stdin) != sizeof gray)
            return fail("the picture ended early");
        status = push_row(pipeline, gray);
    }
    ht_pipeline_destroy(pipeline);
    return status == HT_OK ? 0 : fail(ht_status_message(status));
}
