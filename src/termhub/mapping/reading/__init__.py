"""What a person typed or pasted, as terms or statements. Start at `inputs`."""
