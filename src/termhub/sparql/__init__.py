"""Run queries that nobody has vouched for.

Start at `pool`, which hands a query to a `worker` process. There `guard` checks it, and `engine`
or `remote` runs it.
"""
