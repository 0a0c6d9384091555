"""The connection to Redis, and whether it is up."""

import logging
import re
import time
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from dashboard.server.settings import current_settings

if TYPE_CHECKING:
    from redis import Redis

log = logging.getLogger("turnout.redis")

PATIENCE = 2.0  # seconds to wait for an answer
_RETRY_AFTER = 5.0  # so that a dead Redis costs one wait now and then, not one in every request


class RedisLink:
    def __init__(self, url: str) -> None:
        import redis
        from redis.backoff import NoBackoff
        from redis.retry import Retry

        url = re.sub("(?<=ssl_cert_reqs=)(?:CERT_)?([A-Z]+)", lambda found: found[1].lower(), url)  # Celery's spelling
        self.client: Redis = redis.Redis.from_url(
            url, socket_timeout=PATIENCE, socket_connect_timeout=PATIENCE, retry=Retry(NoBackoff(), 1)
        )
        # Celery reads an address by other rules, and by default checks no certificate. It gets the client's reading.
        options = self.client.connection_pool.connection_kwargs
        self.broker_url = urlsplit(url)._replace(path=f"/{options.get('db', 0)}", query="").geturl()
        tls = {name: value for name, value in options.items() if name.startswith("ssl_")}
        self.broker_tls = {"ssl_cert_reqs": "required"} | tls if url.startswith("rediss:") else None
        self._up = True
        self._next_check = 0.0

    def is_up(self) -> bool:
        if time.monotonic() >= self._next_check:
            self._next_check = time.monotonic() + _RETRY_AFTER
            try:
                self.client.ping()
            except Exception as error:
                self.failed(error)
            else:
                if not self._up:
                    log.info("Redis is back.")
                self._up = True
        return self._up

    def failed(self, error: Exception) -> None:
        if self._up:
            log.warning("Redis is unavailable (%s). Results are cached on disk until it is back.", error)
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                log.warning("To trust a private authority, add ?ssl_ca_certs=FILE to REDIS_URL.")
        self._up, self._next_check = False, time.monotonic() + _RETRY_AFTER


_link = cache(RedisLink)


def redis_link() -> RedisLink | None:
    """None if no Redis is configured."""
    url = current_settings().redis_url
    return _link(url) if url else None
