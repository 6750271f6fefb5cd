"""PDF, by the optional pypdfium2. A page is drawn at its size in the print, and never resized."""
