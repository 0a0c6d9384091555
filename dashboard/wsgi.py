"""The entry point for gunicorn and other WSGI servers: `dashboard.wsgi:server`. Load it after forking."""

import logging
import os
import sys

from dashboard.application import build_application
from dashboard.server.logs import start_logging
from dashboard.server.preparation import begin_preparation
from dashboard.server.settings import Settings
from engine.errors import InputError

_BOOT_ERROR = 3  # tells gunicorn to stop, rather than start the worker again and again

start_logging()
try:
    # Unless told where the server listens, assume that anyone can reach it.
    _settings = Settings.from_environment(host=os.environ.get("TURNOUT_HOST") or "0.0.0.0")
    server = build_application(_settings, preparation=begin_preparation()).server
except InputError as error:
    logging.getLogger("turnout").error("%s", error)
    sys.exit(_BOOT_ERROR)
