"""The cells of a spreadsheet, whatever its file. Start at `table`; then `reading` and `writing`."""
