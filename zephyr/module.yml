# Zephyr looks for this file at the top of a repository.
name: halftone
build:
  cmake: csrc/cmake/zephyr
  kconfig: csrc/cmake/zephyr/Kconfig
