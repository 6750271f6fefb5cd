/* A driver's inner loop for a 384-dot label printer, with no heap at all. It writes a ramp to
 * standard output as PBM, through write() since stdio would allocate a buffer. */
#include <halftone.h>
#include <string.h>
#include <unistd.h>

enum { WIDTH = 384, HEIGHT = 96 };

static int send_to(int file, const void *bytes, size_t count) {
    return write(file, bytes, count) == (ssize_t)count;
}

int main(void) {
    static unsigned char memory[12 * 1024]; /* ht_diffuser_memory gives the exact need */
    ht_diffuser_options options;
    ht_diffuser_options_init(&options);
    options.format.width = WIDTH;
    options.format.packed = 1;
    options.memory = memory;
    options.memory_size = sizeof memory;

    ht_diffuser *diffuser;
    const ht_status status = ht_diffuser_create(&options, &diffuser);
    if (status != HT_OK) {
        send_to(STDERR_FILENO, ht_status_message(status), strlen(ht_status_message(status)));
        return 1;
    }

    uint8_t coverage[WIDTH], dots[WIDTH / 8];
    for (int x = 0; x < WIDTH; x++)
        coverage[x] = (uint8_t)(x * 255 / (WIDTH - 1));
    const ht_source source = ht_dense_source(&options.format, coverage, 8);
    const ht_target target = ht_dense_target(&options.format, dots);

    static const char header[] = "P4\n384 96\n";
    int sent = send_to(STDOUT_FILENO, header, sizeof header - 1);
    for (int y = 0; y < HEIGHT && sent; y++)
        sent = ht_diffuser_process(diffuser, &source, &target, 1) == HT_OK &&
               send_to(STDOUT_FILENO, dots, sizeof dots);
    ht_diffuser_destroy(diffuser);
    return !sent;
}
