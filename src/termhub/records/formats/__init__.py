"""ISO 2709, MARCXML, MARC-in-JSON and .mrk, edited in place. Start at `streams`."""
