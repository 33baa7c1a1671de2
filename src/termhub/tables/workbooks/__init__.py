"""xlsx, xls and ods. Start at `reading`; each format puts its cells into a `filling.Filler`."""
