"""Read sources, infer, and keep the result as an immutable snapshot."""
