"""Read a snapshot: describe, search and browse what it holds.

Start at `snapshot`, which opens the triple store, the SQLite `index` and the `manifest`.
"""
