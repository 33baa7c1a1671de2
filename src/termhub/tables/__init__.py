"""The cells of a spreadsheet, whatever its file. Start at `grid`; then `reading` and `writing`."""
