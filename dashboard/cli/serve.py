"""`turnout serve`."""

import errno
import signal
import socket
import threading
import webbrowser
from typing import Annotated

import typer

from dashboard.cli.common import DatasetArgument, DateOption, err, out, parse_date, progress_bar, starting
from dashboard.cli.scenarios import RealtimeOption
from dashboard.server.logs import start_logging
from engine.errors import InputError
from engine.i18n import tr

_THREADS = 24


def serve(
    dataset: DatasetArgument = None,
    date: DateOption = None,
    realtime: RealtimeOption = None,
    host: Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="0 picks a free one.", show_default="8050")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Don't open the page.")] = False,
    demo: Annotated[bool, typer.Option("--demo", help="Offer this dataset only: no uploads, no deleting.")] = False,
) -> None:
    """Open the dispatcher's desk in the browser."""
    from dashboard.server.settings import Settings

    settings = Settings.from_environment(
        dataset=dataset, date=parse_date(date), host=host, port=port, force_demo=demo or None, realtime_file=realtime
    )
    listener = _listen(settings.host, settings.port)  # first, so that a taken port is reported before the long load
    start_logging()

    with starting():
        from dashboard.server.preparation import begin_preparation, can_solve, wait_for

        preparation = begin_preparation()

        from waitress import create_server

        from dashboard.application import build_application
        from dashboard.server.datasets import get_dataset
        from dashboard.server.guards import largest_request

    with progress_bar() as progress:
        app = build_application(settings, progress, preparation)
    loaded = get_dataset(None)
    for warning in loaded.warnings:
        err.print(f"Warning: {warning}", style="yellow")
    if settings.demo and not settings.force_demo:
        err.print("Others can reach this address, so uploads and deleting are off. Set TURNOUT_PASSWORD to allow them.")

    server = create_server(
        app.server,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=400,
        max_request_body_size=2 * largest_request(settings),  # the app refuses sooner, with a better message
        clear_untrusted_proxy_headers=not settings.proxies,
        ident="turnout",
    )
    address = f"{_address(listener)}{settings.prefix}/"
    out.print(f"{loaded.name}, {loaded.timetable.date}, {loaded.demand} demand", soft_wrap=True)
    if not can_solve():
        opening = tr("The desk is open at {address} while the route searches are prepared, this once.", address=address)
        out.print(opening, soft_wrap=True)

    def announce() -> None:
        wait_for("optimal")
        out.print(f"Turnout is ready at {address} (Ctrl+C stops it)", soft_wrap=True)

    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as tidily as on Ctrl+C
    threading.Thread(target=announce, daemon=True).start()
    server.run()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host.strip("[]"), port), family=family, backlog=1024)
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            other = port % 65535 + 1
            raise InputError(f"Port {port} is in use. Stop the program that has it, or add --port {other}.") from None
        if code == errno.EACCES:
            raise InputError(f"This user may not listen on port {port}. Choose one above 1023 with --port.") from None
        raise InputError(
            f'"{host}" is not an address of this machine. Use --host 127.0.0.1, or 0.0.0.0 to let others in.'
        ) from None


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
