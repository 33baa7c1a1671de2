"""A spreadsheet as a vocabulary. Start at `reading`.

`layout` finds each sheet's header and asks `columns` what it means. `rows` and `levels` make the
rows, `subjects` gives them URIs, and `vocabulary` states what their `cells` and `links` say.
The `ledger` names every cell that none of them used.
"""
