"""Area 0 statements, ROF categories, and the crosswalk that they make possible."""
