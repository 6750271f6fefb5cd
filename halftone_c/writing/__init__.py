"""Dots to files: a module for each format."""
