# Adds the PAPPL example, if there is a PAPPL that it compiles with.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(PAPPL QUIET IMPORTED_TARGET pappl)
  pkg_check_modules(PAPPL2 QUIET pappl2)
endif()
if(NOT PAPPL_FOUND AND NOT PAPPL2_FOUND)
  message(STATUS "No PAPPL: its example is left out")
  return()
endif()

# PAPPL 1 can be built on libcups 3 too, which has renamed the raster types.
if(PAPPL_FOUND AND PAPPL_VERSION VERSION_LESS 2)
  include(${CMAKE_CURRENT_LIST_DIR}/compiles.cmake)
  compiles(pappl_suits "${PAPPL_CFLAGS}" "#include <pappl/pappl.h>\ncups_page_header2_t header;")
endif()
if(NOT pappl_suits)
  message(STATUS "The PAPPL example is left out: it needs PAPPL 1 on libcups 2")
  return()
endif()

add_executable(pappl_printer examples/pappl_printer.c)
target_link_libraries(pappl_printer PRIVATE halftone_static PkgConfig::PAPPL)
