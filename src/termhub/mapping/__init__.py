"""Translate between vocabularies, and say how sure each answer is.

Start at `crosswalk`. It has `reading` make sense of the input, `reasoning` find the answers in what
the `maps` state, and `explaining` turn them into `results`. `area0` has ISBD's grammar.
"""
