description: Error diffusion and threshold masks, row by row
version: "0.3.0"
license: MIT
files:
  exclude:
    - "bench/**/*"
    - "cups/**/*"
    - "examples/**/*"
    - "tests/**/*"
