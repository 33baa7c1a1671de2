"""From an input to its answers in one vocabulary.

Start at `profiles`, which finds all that an input certainly or usually is. `matching` ranks a
vocabulary's terms by that, and `possibilities` adds those that are only possible.
"""
