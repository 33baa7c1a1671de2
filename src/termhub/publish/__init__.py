"""The data as files."""
