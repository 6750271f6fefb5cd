find_path(CUPS_INCLUDE_FOLDER cups/raster.h)
find_library(CUPS_LIBRARY cups)
if(NOT CUPS_INCLUDE_FOLDER OR NOT CUPS_LIBRARY)
  message(STATUS "No libcups: the CUPS filter is left out")
  return()
endif()

add_executable(rastertohalftone rastertohalftone.c layout.c method.c page.c receiver.c settings.c streams.c)
set_target_properties(rastertohalftone PROPERTIES
  C_EXTENSIONS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(rastertohalftone SYSTEM PRIVATE ${CUPS_INCLUDE_FOLDER})
target_link_libraries(rastertohalftone PRIVATE halftone_static ${CUPS_LIBRARY} m)

set(HALFTONE_CUPS_FILTERS lib/cups/filter CACHE STRING "The scheduler's folder of filters")
install(TARGETS rastertohalftone DESTINATION ${HALFTONE_CUPS_FILTERS} COMPONENT cups)
install(FILES halftone-pcl.ppd halftone-zpl.ppd
  DESTINATION ${CMAKE_INSTALL_DATADIR}/ppd/halftone COMPONENT cups)
