"""From the socket to a route.

Start at `app`, the ASGI application, which keeps replies in a `cache`. `running` starts it under
uvicorn with our `connection`, and `reloading` swaps it when a source changes.
"""

from termhub.web.server.running import free_port, serve, worker_app

__all__ = ["free_port", "serve", "worker_app"]
