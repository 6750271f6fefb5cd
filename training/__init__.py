"""Trains the tables of the kernel `fine`, on flat tones only: `make fine-tables`."""
