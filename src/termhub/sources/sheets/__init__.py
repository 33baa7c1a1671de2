"""A spreadsheet as a vocabulary. Start at `vocabulary`, which uses `columns` and then `cells`."""
