"""termhub over HTTP.

`server` takes a request, `routes` answers it, and `pages` renders the HTML; start at `server.app`.
They share a `site`. `site_writer` asks the same routes for every document, and saves them as files.
"""
