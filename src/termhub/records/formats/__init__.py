"""Record files. Each format keeps a record as it was written, and reads only what is asked."""
