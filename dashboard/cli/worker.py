"""`turnout worker`."""

import os
import socket
from typing import Annotated

import typer

from dashboard.cli.common import err
from dashboard.server.logs import start_logging
from engine.errors import InputError


def worker(
    processes: Annotated[
        int | None, typer.Option(min=1, max=256, help="Cases to solve at once.", show_default="one a core")
    ] = None,
) -> None:
    """Solve the cases of risk sweeps and studies for the servers that share REDIS_URL."""
    from dashboard.server.settings import Settings, configure

    settings = Settings.from_environment(job_processes=processes)
    if not settings.redis_url:
        raise InputError(
            "A worker takes its jobs from Redis. Set REDIS_URL, such as redis://127.0.0.1:6379/0. "
            "Without Redis no worker is needed: the server runs its jobs itself."
        )
    configure(settings)
    start_logging()

    from dashboard.server.jobs.cluster import celery_app, heartbeat, queue_name

    err.print(f"Worker for {queue_name()}, solving {settings.job_processes} at a time (Ctrl+C stops it)")
    with heartbeat(f"{queue_name()}:staffed"):
        celery_app().worker_main(
            [
                "--quiet",
                "worker",
                "--pool=threads",
                f"--concurrency={settings.job_processes}",
                f"--hostname=turnout-{os.getpid()}@{socket.gethostname()}",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ]
        )
