"""The halftone-c command: one module for each of its subcommands."""
