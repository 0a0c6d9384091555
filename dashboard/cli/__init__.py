"""The `turnout` command. Each subcommand is a module here with a function of its own name.

Those modules import the engine and the server only inside their functions, so that `--help` answers at once.
"""

import io
import sys
from importlib import import_module
from typing import Annotated

import typer

from dashboard.cli.common import err
from engine.errors import InputError
from engine.i18n import tr

_MOST_PROBLEMS = 20  # so that the cause is still on the screen
COMMANDS = ("serve", "check", "demand", "route", "reroute", "decide", "suggest", "replay", "study", "worker")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"turnout {version('turnout')}")
        raise typer.Exit


def build_cli() -> typer.Typer:
    cli = typer.Typer(
        help="Reroute railway passengers within the trains' capacities.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,  # the boxed help takes twice as long, and lists every switch with an argument
        context_settings={"max_content_width": 120},
    )
    version = typer.Option("--version", callback=_print_version, is_eager=True, help=tr("Show the version and exit."))

    @cli.callback()
    def options(_version: Annotated[bool, version] = False) -> None:
        pass

    for name in COMMANDS:
        command = getattr(import_module(f"dashboard.cli.{name}"), name)
        cli.command(name, short_help=command.__doc__)(command)  # the list would cut it short
    return cli


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # a redirected stream on Windows cannot write most station names
    try:
        build_cli()(prog_name="turnout")
    except InputError as error:
        shown, more = error.problems[:_MOST_PROBLEMS], error.problems[_MOST_PROBLEMS:]
        err.print(f"Error: {InputError(error.summary, shown)}")
        if more:
            err.print("  " + tr("... and more. Correct these, and the next are shown."))
        sys.exit(2)
