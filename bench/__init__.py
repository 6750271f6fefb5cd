"""Speed and quality figures: `python -m bench [NAME ...]`."""
