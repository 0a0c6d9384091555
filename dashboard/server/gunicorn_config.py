"""How the Procfile runs gunicorn."""

import os
import secrets
from typing import Any

# A platform that sets PORT connects from outside. Without a password that makes the app a demo.
_host = os.environ.get("TURNOUT_HOST") or ("0.0.0.0" if os.environ.get("PORT") else "127.0.0.1")
bind = f"{f'[{_host}]' if ':' in _host else _host}:{os.environ.get('PORT') or 8050}"

workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
worker_class = "gthread"
threads = 16
preload_app = False  # polars, HiGHS and numba keep threads that do not survive a fork
timeout = 600  # covers loading a dataset; requests are bounded by the solver's time limit
keepalive = 75  # longer than proxies keep an idle connection: a request sent just as the server closes one is lost
graceful_timeout = 20
control_socket_disable = True

# So that the workers accept each other's sessions even where no secret can be kept on disk.
os.environ.setdefault("TURNOUT_BOOT_SECRET", secrets.token_hex(32))


def post_fork(server: Any, worker: Any) -> None:
    """Tell the app where it really listens, as --bind overrides this file."""
    from dashboard.server.settings import is_loopback

    # A Unix socket is there for a proxy, so it counts as public.
    hosts = [address[0] if isinstance(address, tuple) else "0.0.0.0" for address in server.cfg.address]
    os.environ["TURNOUT_HOST"] = min(hosts, key=is_loopback)
