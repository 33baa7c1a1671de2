"""Catalogue records: check, enrich and convert what they say of content, media and carrier."""
