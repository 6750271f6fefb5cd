/* Fills the frame of a six-colour e-paper panel, 4 bits a pixel, from an RGB picture of any size.
 *
 *     halftone-c setup panel.h --method fine --width 800 --height 480 --fit cover --coarse \
 *         --palette 1a0d23,b9cacd,cab800,790900,790900,00458b,285239 \
 *         --device-palette black,white,yellow,red,red,blue,lime
 *     cc six_color_panel.c -I. $(pkg-config --cflags --libs halftone) -o six_color_panel
 *     convert photo.jpg -depth 8 ppm:- | ./six_color_panel > frame.bin
 *
 * A pixel is its colour's place in that list. Spectra 6 panels skip the code 4, so red is listed
 * twice: a repeat is never written. */
#include <halftone.h>
#include <stdio.h>
#include <stdlib.h>

#include "panel.h"

enum { WIDTH = 800, HEIGHT = 480, ROW_BYTES = WIDTH / 2 };

static int fail(const char *cause) {
    fprintf(stderr, "six_color_panel: %s\n", cause);
    return 1;
}

int main(void) {
    ht_picture picture = {.channels = 3};
    int white;
    if (scanf("P6 %9zu %9zu %5d%*c", &picture.width, &picture.height, &white) != 3 || white != 255)
        return fail("give an 8-bit PPM picture, with no comments, on standard input");

    ht_setup setup;
    ht_pipeline_options options;
    ht_pipeline_options_init(&options);
    options.picture = picture;
    options.format.packed = 1;
    ht_pipeline *pipeline;
    ht_status status = ht_setup_load(panel_setup, sizeof panel_setup, &setup, &options);
    if (status == HT_OK)
        status = ht_pipeline_create(&options, &pipeline);
    if (status != HT_OK)
        return fail(ht_status_message(status));
    const ht_format page = ht_pipeline_format(pipeline);
    if (!setup.palette || ht_row_bytes(&page) != ROW_BYTES || options.height != HEIGHT)
        return fail("make the set-up for 5 to 16 colours, with --width 800 --height 480");

    static uint8_t frame[HEIGHT * ROW_BYTES];
    uint8_t *rgb = calloc(picture.width, 3);
    size_t rows_done = 0;
    for (size_t row = 0; row < picture.height && status == HT_OK; row++) {
        if (!rgb || fread(rgb, 3, picture.width, stdin) != picture.width)
            return fail("the picture ended early, or is too wide");
        /* The frame has room for all that this row can complete, so one call is enough. */
        const ht_source source = {rgb, .pixel_stride = 3, .ink_stride = 1, .depth = 8};
        const ht_target target = ht_dense_target(&page, frame + rows_done * ROW_BYTES);
        size_t taken = 1, given = HEIGHT - rows_done;
        status = ht_pipeline_process(pipeline, &source, &taken, &target, &given);
        rows_done += given;
    }
    free(rgb);
    ht_pipeline_destroy(pipeline);
    if (status != HT_OK)
        return fail(ht_status_message(status));
    return fwrite(frame, 1, sizeof frame, stdout) != sizeof frame;
}
