"""Find and parse what users give us.

`finding` turns paths into sources, and `parsing` turns one source into quads; start there.
`sheets` reads spreadsheets, and `releases` knows the official downloads.
"""
