# Bare metal with arm-none-eabi-gcc. Name your core with -DCORTEX=cortex-m4.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR arm)
set(CORTEX cortex-m0plus CACHE STRING "The core, as -mcpu takes it")
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_C_FLAGS_INIT "-mthumb -mcpu=${CORTEX}")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
