"""What the maps state: ROF values, links between terms, refinements and counts.

Start at `facts`, the stated triples, and go on to `categorizing`, which gives a term its category.
"""
