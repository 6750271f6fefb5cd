# cython: boundscheck=False, wraparound=False
"""Group 4 fax coding (ITU-T T.6) of packed rows. The bytes are those that libtiff writes.

A halftone changes colour every few pixels, and libtiff searches both rows afresh for each change.
Here each row's changes are listed once, 64 pixels at a time, and the two lists are then compared.
"""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memcpy, memset


cdef extern from * nogil:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static int lowest_set_bit(uint64_t word) {
        unsigned long place;
        if (_BitScanForward(&place, (uint32_t)word))
            return (int)place;
        _BitScanForward(&place, (uint32_t)(word >> 32));
        return 32 + (int)place;
    }
    #else
    #define lowest_set_bit __builtin_ctzll
    #endif

    /* Compilers turn each of these into one load or store. */
    static inline uint64_t load_low_first(const uint8_t *b) {
        return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
               (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 |
               (uint64_t)b[7] << 56;
    }
    static inline void store_high_first(uint8_t *b, uint32_t word) {
        b[0] = (uint8_t)(word >> 24);
        b[1] = (uint8_t)(word >> 16);
        b[2] = (uint8_t)(word >> 8);
        b[3] = (uint8_t)word;
    }
    """
    int lowest_set_bit(uint64_t word)
    uint64_t load_low_first(const uint8_t *b)
    void store_high_first(uint8_t *b, uint32_t word)

# The codes for runs, from T.4. Endings are for 0 to 63 pixels, and make-ups for multiples of 64.
WHITE_ENDINGS = """
    00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100
    110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011
    0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 00010110
    00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010
    00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010
    01011011 01001010 01001011 00110010 00110011 00110100
"""
BLACK_ENDINGS = """
    0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111
    000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 00000110111
    00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 000011001101
    000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 000011010100
    000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 000011011011
    000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 000001010010
    000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 000001011000
    000001011001 000000101011 000000101100 000001011010 000001100110 000001100111
"""
WHITE_MAKE_UPS = """
    11011 10010 010111 0110111 00110110 00110111 01100100 01100101 01101000 01100111 011001100
    011001101 011010010 011010011 011010100 011010101 011010110 011010111 011011000 011011001
    011011010 011011011 010011000 010011001 010011010 011000 010011011
"""
BLACK_MAKE_UPS = """
    0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
    0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101
    0000001110010 0000001110011 0000001110100 0000001110101 0000001110110 0000001110111
    0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011
    0000001100100 0000001100101
"""
SHARED_MAKE_UPS = """
    00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101
    000000010110 000000010111 000000011100 000000011101 000000011110 000000011111
"""
VERTICALS = "0000010 000010 010 1 011 000011 0000011"  # from 3 left of the change above to 3 right

cdef enum:
    REACH = 3  # of a vertical code
    MAKE_UPS = 40
    LONGEST_MAKE_UP = 64 * MAKE_UPS
    END_MARKS = 4  # copies of the width that follow a row's changes
    MOST_BYTES_A_CHANGE = 4  # a make-up, an ending and half of the mode's code
    MOST_WIDTH = 1 << 30

cdef struct Code:
    uint32_t bits, length

cdef struct Output:
    uint8_t *end
    uint64_t bits  # its lowest `count` are not yet stored
    uint32_t count

cdef Code PASS = Code(0b0001, 4), HORIZONTAL = Code(0b001, 3), END_OF_LINE = Code(1, 12)
cdef Code verticals[2 * REACH + 1]
cdef Code endings[2][64]  # white, then black
cdef Code make_ups[2][MAKE_UPS]


cdef fill(Code *codes, str text):
    for place, digits in enumerate(text.split()):
        codes[place] = Code(int(digits, 2), len(digits))


fill(verticals, VERTICALS)
fill(endings[0], WHITE_ENDINGS)
fill(endings[1], BLACK_ENDINGS)
fill(make_ups[0], WHITE_MAKE_UPS + SHARED_MAKE_UPS)
fill(make_ups[1], BLACK_MAKE_UPS + SHARED_MAKE_UPS)


cdef inline void put(Output *out, Code code) noexcept nogil:
    """Always stores four bytes, as a branch here could not be predicted."""
    out.bits = out.bits << code.length | code.bits
    out.count += code.length
    store_high_first(out.end, <uint32_t>(out.bits << (32 - out.count)))
    out.end += out.count >> 3
    out.count &= 7


cdef inline void put_run(Output *out, int colour, uint32_t length) noexcept nogil:
    while length >= LONGEST_MAKE_UP + 64:
        put(out, make_ups[colour][MAKE_UPS - 1])
        length -= LONGEST_MAKE_UP
    if length >= 64:
        put(out, make_ups[colour][(length >> 6) - 1])
    put(out, endings[colour][length & 63])


cdef inline uint64_t swap_bits(uint64_t word, uint64_t lower, int distance) noexcept nogil:
    return (word & lower) << distance | (word >> distance) & lower


cdef inline uint64_t load_pixels(const uint8_t *packed) noexcept nogil:
    """64 pixels, with the first in the lowest bit."""
    cdef uint64_t word = load_low_first(packed)
    word = swap_bits(word, 0x0F0F0F0F0F0F0F0FULL, 4)
    word = swap_bits(word, 0x3333333333333333ULL, 2)
    return swap_bits(word, 0x5555555555555555ULL, 1)


cdef size_t list_changes(const uint8_t *row, int32_t width, int32_t *changes) noexcept nogil:
    """The columns that differ from the one before, and their count. White comes before the row."""
    cdef uint64_t pixels, differences, last_pixel = 0
    cdef uint8_t tail[8]
    cdef size_t count = 0
    cdef int32_t left
    for left in range(0, width, 64):
        if width - left >= 64:
            pixels = load_pixels(row + (left >> 3))
        else:
            memset(tail, 0, sizeof(tail))
            memcpy(tail, row + (left >> 3), (width - left + 7) >> 3)
            pixels = load_pixels(tail)
        differences = pixels ^ (pixels << 1 | last_pixel)
        last_pixel = pixels >> 63
        while differences:
            changes[count] = left + lowest_set_bit(differences)
            count += 1
            differences &= differences - 1
    while count and changes[count - 1] >= width:  # in the padding
        count -= 1
    mark_end(changes + count, width)
    return count


cdef void mark_end(int32_t *changes, int32_t width) noexcept nogil:
    cdef int place
    for place in range(END_MARKS):
        changes[place] = width


cdef Output code_row(
    Output out, const int32_t *changes, const int32_t *above, int32_t width
) noexcept nogil:
    """T.6 calls `done` a0, the next two changes a1 and a2, and the two above b1 and b2.

    A change to black has an even place in its list.
    """
    cdef Py_ssize_t here = 0, there = 0
    cdef int32_t done = 0, change, shift
    while True:
        change = changes[here]
        shift = change - above[there]
        if above[there + 1] < change:
            put(&out, PASS)
            done = above[there + 1]
            there += 2
            continue
        if -REACH <= shift <= REACH:
            put(&out, verticals[shift + REACH])
            done = change
            here += 1
            there -= 1  # the other colour. above[-1] is never beyond `done`.
        else:
            put(&out, HORIZONTAL)
            put_run(&out, here & 1, change - done)
            done = changes[here + 1]
            put_run(&out, ~here & 1, done - change)
            here += 2
        if done >= width:
            return out
        there += 2 * (above[there] <= done)  # one step is usual, and needs no branch
        while above[there] <= done:
            there += 2


cdef class Coder:
    """Holds the memory of one strip."""

    cdef int32_t *lists
    cdef uint8_t *data
    cdef size_t room
    cdef Output out

    def __dealloc__(self):
        free(self.lists)
        free(self.data)

    cdef bint reserve(self, size_t more) noexcept nogil:
        cdef size_t used = self.out.end - self.data
        cdef uint8_t *larger
        if used + more > self.room:
            self.room = 2 * (used + more)
            larger = <uint8_t *>realloc(self.data, self.room)
            if not larger:
                return False
            self.data, self.out.end = larger, larger + used
        return True

    cdef bint code(self, const uint8_t[:, ::1] rows, int32_t width) noexcept nogil:
        """Tells whether there was enough memory."""
        cdef size_t list_length = 1 + <size_t>width + 8 + END_MARKS  # 8 for a row's padding
        cdef size_t long_runs = 2 * (width // LONGEST_MAKE_UP)  # bytes
        cdef size_t spare = 32  # for the row's last codes, and the strip's
        cdef size_t count, count_above = 0
        cdef Py_ssize_t row
        self.lists = <int32_t *>malloc(2 * list_length * sizeof(int32_t))
        if not self.lists:
            return False
        self.lists[0] = self.lists[list_length] = 0  # a column before each list
        cdef int32_t *changes = self.lists + 1
        cdef int32_t *above = changes + list_length
        mark_end(above, width)
        for row in range(rows.shape[0]):
            count = list_changes(&rows[row, 0], width, changes)
            if not self.reserve(MOST_BYTES_A_CHANGE * (count + count_above) + long_runs + spare):
                return False
            self.out = code_row(self.out, changes, above, width)
            changes, above, count_above = above, changes, count
        put(&self.out, END_OF_LINE)
        put(&self.out, END_OF_LINE)
        return True


def encode(const uint8_t[:, ::1] rows not None, int32_t width):
    """One strip, from (rows, bytes) in which 1 is black and the first pixel is the highest bit."""
    if not (0 < width <= MOST_WIDTH and rows.shape[0] and rows.shape[1] == (width + 7) // 8):
        raise ValueError(f"the rows are not {width} pixels wide")
    cdef Coder coder = Coder()
    cdef bint has_memory
    with nogil:
        has_memory = coder.code(rows, width)
    if not has_memory:
        raise MemoryError
    return coder.data[: coder.out.end - coder.data + (coder.out.count > 0)]
