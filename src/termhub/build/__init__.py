"""Compile sources into a snapshot.

Start at `cache`, which finds the snapshot for a `recipe` or has `pipeline` build it. That feeds
`batches` of statements to `store_writer`, `index_writer` and `inference`.
"""
