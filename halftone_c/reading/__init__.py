"""Files to pictures: a module for each decoder."""
