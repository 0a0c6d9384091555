"""What the operator has chosen, from the environment and the command line."""

import datetime as dt
import ipaddress
import os
import re
from pathlib import Path
from typing import Any, Self

from pydantic import ConfigDict, Field, ValidationError, field_validator

from engine.errors import InputError
from engine.i18n import tr
from engine.validation import Value

VARIABLES = {
    "dataset": "TURNOUT_DATASET",
    "date": "TURNOUT_DATE",
    "host": "TURNOUT_HOST",
    "port": "PORT",
    "password": "TURNOUT_PASSWORD",
    "secret": "TURNOUT_SECRET",
    "force_demo": "TURNOUT_DEMO",
    "redis_url": "REDIS_URL",
    "time_limit": "TURNOUT_TIME_LIMIT",
    "job_processes": "TURNOUT_JOB_PROCESSES",
    "proxies": "TURNOUT_PROXIES",
    "prefix": "TURNOUT_PREFIX",
    "tiles": "TURNOUT_TILES",
    "realtime_file": "TURNOUT_REALTIME_FILE",
    "realtime_url": "TURNOUT_REALTIME_URL",
    "realtime_key": "TURNOUT_REALTIME_KEY",
    "realtime_key_header": "TURNOUT_REALTIME_KEY_HEADER",
    "realtime_interval": "TURNOUT_REALTIME_INTERVAL",
    "realtime_timeout": "TURNOUT_REALTIME_TIMEOUT",
    "realtime_mb": "TURNOUT_REALTIME_MB",
    "recording": "TURNOUT_RECORDING",
}
_SECRET = ("password", "secret", "redis_url", "tiles", "realtime_url", "realtime_key", "realtime_key_header")


def cores() -> int:
    """The cores this process may use, which in a container can be fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Settings(Value):
    """See docs/deployment.md."""

    model_config = ConfigDict(hide_input_in_errors=True)

    dataset: Path | None = None  # None: the sample
    date: dt.date | None = None
    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    password: str | None = Field(None, repr=False)
    secret: str | None = Field(None, min_length=16, repr=False)  # signs sessions; default: made up and kept on disk
    force_demo: bool = False
    redis_url: str | None = Field(None, repr=False)
    time_limit: float = Field(10, gt=0, le=600)  # seconds for one solve
    job_processes: int = Field(default_factory=cores, ge=1, le=256)
    proxies: int = Field(0, ge=0, le=8)  # reverse proxies in front, whose X-Forwarded headers are believed
    prefix: str = ""  # the path under which browsers find the app, such as /turnout
    tiles: str | None = Field(None, repr=False)  # a tile server's address pattern, in place of the shipped base map
    realtime_file: Path | None = None  # takes the place of the URL
    realtime_url: str | None = Field(None, repr=False)
    realtime_key: str | None = Field(None, repr=False)
    realtime_key_header: str = Field("Authorization", pattern=r"^[A-Za-z0-9_-]+$")
    realtime_interval: float = Field(30, ge=1, le=86_400)  # seconds
    realtime_timeout: float = Field(10, gt=0, le=60)
    realtime_mb: float = Field(20, gt=0, le=100)
    recording: Path | None = None  # a folder or zip of snapshots, for the desk to play

    @property
    def has_live_source(self) -> bool:
        return bool(self.realtime_file or self.realtime_url)

    @property
    def public(self) -> bool:
        return self.proxies > 0 or not is_loopback(self.host)

    @property
    def demo(self) -> bool:
        """Open to strangers: only the configured dataset, no uploads and no deleting."""
        return self.force_demo or (self.public and not self.password)

    @field_validator("redis_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://")):
            raise ValueError("write it as redis://HOST:PORT/0, or rediss:// for TLS")
        return url

    @field_validator("prefix")
    @classmethod
    def _is_path(cls, prefix: str) -> str:
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*/?", prefix, re.ASCII):
            raise ValueError(tr("write it as /turnout, with a slash first and then letters, digits and hyphens"))
        return prefix.rstrip("/")

    @field_validator("tiles")
    @classmethod
    def _is_tile_pattern(cls, url: str | None) -> str | None:
        if url and not (url.startswith(("http://", "https://")) and "{z}" in url and not set(url) & set(" ;,'\r\n")):
            raise ValueError("write it as https://HOST/{z}/{x}/{y}.png")
        return url

    @field_validator("realtime_url")
    @classmethod
    def _is_feed_address(cls, url: str | None) -> str | None:
        if url and not re.fullmatch(r"https?://[\w.:\[\]-]+([/?][!-~]*)?", url):
            raise ValueError("write it as https://HOST/PATH, and put a key or password in TURNOUT_REALTIME_KEY")
        return url

    @field_validator("realtime_key")
    @classmethod
    def _fits_a_header(cls, key: str | None) -> str | None:
        if key and not (key.isascii() and key.isprintable()):
            raise ValueError("write it on one line, in ASCII")
        return key

    @classmethod
    def from_environment(cls, **flags: Any) -> Self:
        """The environment's settings, overridden by the flags that are not None."""
        stated = {field: os.environ[name] for field, name in VARIABLES.items() if os.environ.get(name)}
        try:
            return cls(**stated | {field: value for field, value in flags.items() if value is not None})
        except ValidationError as error:
            raise InputError("The settings cannot be used:", [_explain(e) for e in error.errors()]) from None


def _explain(error: Any) -> str:
    field = error["loc"][0]
    value = "" if field in _SECRET else f" = {error['input']!r:.80}"
    return f"{VARIABLES[field]}{value}: {error['msg'].removeprefix('Value error, ').rstrip('.')}."


_configured: Settings | None = None


def configure(settings: Settings | None) -> None:
    """Fix this process's settings. None returns to reading the environment."""
    global _configured
    _configured = settings


def current_settings() -> Settings:
    return _configured or Settings.from_environment()
