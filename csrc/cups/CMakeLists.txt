find_path(CUPS_INCLUDE_FOLDER cups/raster.h)
find_library(CUPS_LIBRARY cups)
find_library(CUPS3_LIBRARY cups3)
if(CUPS_INCLUDE_FOLDER AND CUPS_LIBRARY)
  include(../cmake/compiles.cmake)
  compiles(cups_suits "-I\"${CUPS_INCLUDE_FOLDER}\""
    "#include <cups/raster.h>\n#include <cups/ppd.h>\ncups_page_header2_t header;")
elseif(NOT CUPS3_LIBRARY)
  message(STATUS "No libcups: the CUPS filter is left out")
  return()
endif()
if(NOT cups_suits)
  message(STATUS "The CUPS filter is left out: it needs libcups 2, since libcups 3 has no PPDs")
  return()
endif()

add_executable(rastertohalftone
  rastertohalftone.c layout.c mask.c method.c page.c receiver.c settings.c setup.c sources.c
  streams.c)
set_target_properties(rastertohalftone PROPERTIES
  C_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(rastertohalftone SYSTEM PRIVATE ${CUPS_INCLUDE_FOLDER})
# The rules that it shares with the Python package are not all in the public header.
target_include_directories(rastertohalftone PRIVATE ../src)
target_link_libraries(rastertohalftone PRIVATE halftone_static ${CUPS_LIBRARY} m)

set(HALFTONE_CUPS_FILTERS lib/cups/filter CACHE STRING "The scheduler's folder of filters")
install(TARGETS rastertohalftone DESTINATION ${HALFTONE_CUPS_FILTERS} COMPONENT cups)
install(FILES halftone-pcl.ppd halftone-zpl.ppd
  DESTINATION ${CMAKE_INSTALL_DATADIR}/ppd/halftone COMPONENT cups)
