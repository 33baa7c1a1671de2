"""Every route.

`documents`, `sparql` and `dumps` are the busy ones, and `server.app` calls them directly; start at
`documents`. `fastapi_app` gathers all the others.
"""
