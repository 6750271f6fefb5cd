/* A smallest dot and hole for a clustered screen, for meshes and plates that lose small ones. Pale
 * tones then have fewer dots, and dark ones fewer holes. Not part of the public interface. */
#ifndef HT_MIN_DOT_H
#define HT_MIN_DOT_H

#include "masks/lattice.h"

/* Whether a dot of so many pixels leaves a cell room to grow it: up to a third. */
int ht_min_dot_fits(const ht_lattice *, size_t min_dot);

/* Repeats a common tile until it has enough dots for fine steps of tone. */
void ht_repeat_for_min_dot(ht_lattice *lattices, uint32_t count);

/* Reorders the ranks so that each dot starts as `min_dot` pixels that touch, and grows only at its
 * edge; and the same for holes. `seeds` are the first pixel of each dot, in the order in which they
 * are to appear, and then those of the holes. On an empty arena it only counts the bytes. */
void ht_rank_whole_dots(const ht_lattice *, size_t min_dot, const uint32_t *seeds, ht_arena *,
                        uint32_t *ranks);

/* The rank whose threshold a pixel takes. The pixels of a smallest dot or hole share one. */
uint32_t ht_tied_rank(const ht_lattice *, size_t min_dot, uint32_t rank);

#endif
