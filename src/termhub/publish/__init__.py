"""What leaves or enters a hub whole: `dumps`, SSSOM, VoID, `push`, `fetching` and `diff`.

The modules stand alone; `dumps` is the one to read first.
"""
