# Sets `halftone_sources` to the files of the scalar tier, for a build that makes its own target.
get_filename_component(halftone_folder ${CMAKE_CURRENT_LIST_DIR} DIRECTORY)
file(GLOB_RECURSE halftone_sources ${halftone_folder}/src/*.c)
file(GLOB halftone_vector_sources ${halftone_folder}/src/vector/*.c)
list(REMOVE_ITEM halftone_sources ${halftone_vector_sources})
