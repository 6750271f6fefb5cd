"""Files to coverage, and dots to files."""
