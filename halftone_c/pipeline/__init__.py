"""Options to tables and geometry, the table of methods, and a picture's way through C."""
