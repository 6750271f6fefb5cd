"""The mixture of least cost for each point, by Wolfe's active-set method.

palettes/near_mixtures.py defines the cost.
"""

cdef enum:
    MOST_COLORS = 256
    KEPT = 4  # a mixture has up to this many colours,
    SLOTS = 5  # and one more while that takes another's place
    MOST_ROUNDS = 60  # a point needs about two, since it starts from the last one's mixture

cdef double RIDGE = 1e-10  # five colours have many mixtures with one mean; this picks one
cdef double LEAST_GAIN = 1e-9


cdef struct Mixture:
    int count
    int indices[SLOTS]
    double shares[SLOTS]


cdef struct Problem:
    int count
    const double *colors  # [count][3]
    const double *point
    const double *scales  # of each channel's error
    double prices[MOST_COLORS]


cdef inline double dot(const double *a, const double *b) noexcept nogil:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


cdef void eliminate(double[KEPT + 1] *rows, int size, double *solution) noexcept nogil:
    """Solves positive definite equations, whose right sides are the last column."""
    cdef int pivot, row, column
    cdef double factor
    for pivot in range(size):
        for row in range(pivot + 1, size):
            factor = rows[row][pivot] / rows[pivot][pivot]
            for column in range(pivot + 1, KEPT + 1):
                rows[row][column] -= factor * rows[pivot][column]
    for row in range(size - 1, -1, -1):
        solution[row] = rows[row][KEPT]
        for column in range(row + 1, size):
            solution[row] -= rows[row][column] * solution[column]
        solution[row] /= rows[row][row]


cdef void find_best_shares(
    const Problem *problem, const Mixture *mixture, double *shares
) noexcept nogil:
    """Those of least cost that sum to 1. Some may be negative."""
    cdef const double *first = problem.colors + 3 * mixture.indices[0]
    cdef double[3] miss  # of the first colour alone
    cdef double[KEPT][3] edges  # from it to each other
    cdef double[KEPT][KEPT + 1] rows
    cdef int others = mixture.count - 1, row, column, channel, index
    cdef double scale, extra_price
    for channel in range(3):
        scale = problem.scales[channel]
        miss[channel] = scale * (first[channel] - problem.point[channel])
        for row in range(others):
            index = mixture.indices[row + 1]
            edges[row][channel] = scale * (problem.colors[3 * index + channel] - first[channel])
    for row in range(others):
        for column in range(KEPT):
            rows[row][column] = dot(edges[row], edges[column]) if column < others else 0
        rows[row][row] += RIDGE
        extra_price = problem.prices[mixture.indices[row + 1]] - problem.prices[mixture.indices[0]]
        rows[row][KEPT] = -dot(edges[row], miss) - extra_price / 2
    eliminate(rows, others, shares + 1)
    shares[0] = 1
    for row in range(others):
        shares[0] -= shares[row + 1]


cdef void drop(Mixture *mixture, int slot) noexcept nogil:
    mixture.count -= 1
    mixture.indices[slot] = mixture.indices[mixture.count]
    mixture.shares[slot] = mixture.shares[mixture.count]


cdef void settle(const Problem *problem, Mixture *mixture) noexcept nogil:
    """Moves toward the best shares, and drops each colour whose share reaches 0 on the way."""
    cdef double[SLOTS] wanted
    cdef double way, reachable
    cdef int slot, emptied
    while True:
        find_best_shares(problem, mixture, wanted)
        way, emptied = 1, -1
        for slot in range(mixture.count):
            if wanted[slot] < 0:
                reachable = mixture.shares[slot] / (mixture.shares[slot] - wanted[slot])
                if reachable <= way:
                    way, emptied = reachable, slot
        if emptied < 0 and mixture.count == SLOTS:  # a tie, as among a cube's corners
            way, emptied = 0, SLOTS - 1
        for slot in range(mixture.count):
            mixture.shares[slot] += way * (wanted[slot] - mixture.shares[slot])
        if emptied < 0:
            return
        drop(mixture, emptied)


cdef bint add_a_color(const Problem *problem, Mixture *mixture) noexcept nogil:
    """Adds the one that lowers the cost fastest, with no share yet. False if none lowers it."""
    cdef double[3] gradient
    cdef double mean, slope, least
    cdef int channel, slot, index, best = -1
    for channel in range(3):
        mean = 0
        for slot in range(mixture.count):
            mean += mixture.shares[slot] * problem.colors[3 * mixture.indices[slot] + channel]
        gradient[channel] = 2 * (mean - problem.point[channel]) * problem.scales[channel] ** 2
    # In a settled mixture, every colour has the same slope.
    index = mixture.indices[0]
    least = dot(gradient, problem.colors + 3 * index) + problem.prices[index] - LEAST_GAIN
    for index in range(problem.count):
        slope = dot(gradient, problem.colors + 3 * index) + problem.prices[index]
        if slope < least:
            least, best = slope, index
    if best < 0:
        return False
    mixture.indices[mixture.count], mixture.shares[mixture.count] = best, 0
    mixture.count += 1
    return True


def solve(
    const double[:, ::1] points, const double[:, ::1] scales, const double[:, ::1] seen_points,
    const double[:, ::1] colors, const double[:, ::1] seen_colors, double price,
    Py_ssize_t[:, ::1] indices, double[:, ::1] shares,
):
    cdef Problem problem
    cdef Mixture mixture
    cdef double[MOST_COLORS] squares
    cdef Py_ssize_t at, count = len(points)
    cdef int index, slot, _round
    if not 0 < len(colors) <= MOST_COLORS or len(seen_colors) != len(colors):
        raise ValueError(f"expected 1 to {MOST_COLORS} colours, on both scales")
    if not points.shape[1] == scales.shape[1] == seen_points.shape[1] == 3:
        raise ValueError("expected points of three channels")
    if not colors.shape[1] == seen_colors.shape[1] == 3:
        raise ValueError("expected colours of three channels")
    if not len(scales) == len(seen_points) == len(indices) == len(shares) == count:
        raise ValueError("expected a row for each point")
    if not indices.shape[1] == shares.shape[1] == KEPT:
        raise ValueError(f"expected room for {KEPT} colours")
    problem.count, problem.colors = len(colors), &colors[0, 0]
    mixture.count, mixture.indices[0], mixture.shares[0] = 1, 0, 1
    with nogil:
        for index in range(problem.count):
            squares[index] = dot(&seen_colors[index, 0], &seen_colors[index, 0])
        for at in range(count):
            problem.point, problem.scales = &points[at, 0], &scales[at, 0]
            for index in range(problem.count):  # squared distances, less a constant
                problem.prices[index] = price * (
                    squares[index] - 2 * dot(&seen_points[at, 0], &seen_colors[index, 0])
                )
            settle(&problem, &mixture)
            for _round in range(MOST_ROUNDS):
                if not add_a_color(&problem, &mixture):
                    break
                settle(&problem, &mixture)
            for slot in range(KEPT):
                indices[at, slot] = mixture.indices[slot] if slot < mixture.count else 0
                shares[at, slot] = mixture.shares[slot] if slot < mixture.count else 0
