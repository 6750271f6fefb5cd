"""The parts of direct binary search. csrc/src/search/search.h describes the search itself."""
