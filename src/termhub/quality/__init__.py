"""Checks of the loaded data, and their reports."""
