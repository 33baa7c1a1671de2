"""Spreadsheets as people save them: CSV, TSV and xlsx, with title rows and any separator."""
