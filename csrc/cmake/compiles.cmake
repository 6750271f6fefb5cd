# Sets `answer` to whether `source` compiles with the list `flags`. The answer is not kept from one
# run to the next, since a system's upgrade may change it.
function(compiles answer flags source)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(CMAKE_C_EXTENSIONS ON)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${answer})
  file(WRITE ${folder}/check.c "${source}\n")
  try_compile(HALFTONE_COMPILES ${folder} ${folder}/check.c COMPILE_DEFINITIONS ${flags})
  set(${answer} ${HALFTONE_COMPILES} PARENT_SCOPE)
endfunction()
