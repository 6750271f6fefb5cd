# Sets `tiers`, and the flags of each. It asks the compiler, since a 32-bit system may run on a
# 64-bit kernel.
include(CheckCSourceCompiles)
function(ask condition answer)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(CMAKE_REQUIRED_QUIET ON)
  check_c_source_compiles("#if !(${condition})\n#error\n#endif\nint some;" ${answer})
endfunction()

set(x86 "(defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC)))")
set(arm "(defined(__aarch64__) && !defined(__AARCH64EB__))")
ask("${x86}" HALFTONE_FOR_X86)
ask("${arm}" HALFTONE_FOR_ARM)
ask("${x86} || ${arm}" HALFTONE_FOR_EITHER)

if(HALFTONE_FOR_ARM)
  set(tiers NEON)
elseif(HALFTONE_FOR_EITHER)
  set(tiers SSE2 AVX2)
  if(NOT HALFTONE_FOR_X86) # both at once, for macOS: see compiler.h
    set(flags_AVX2 "SHELL:-Xarch_x86_64 -mavx2")
  elseif(MSVC)
    set(flags_AVX2 /arch:AVX2)
  elseif(MINGW AND CMAKE_C_COMPILER_ID STREQUAL GNU) # GCC cannot align Windows' stack to 32 bytes
    set(flags_AVX2 -mavx2 -Wa,-muse-unaligned-vector-move)
  else()
    set(flags_AVX2 -mavx2)
  endif()
endif()
