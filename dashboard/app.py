"""The Dash app: the shell, and every page in dashboard/pages."""

from typing import Any

from dash import Dash
from flask import Response

import dashboard
from dashboard.components.basemap import serve_base_map
from dashboard.components.preamble import preamble
from dashboard.components.theme import colour_sheet
from dashboard.pages import all_pages
from dashboard.server.language import install_language
from dashboard.server.settings import Settings
from dashboard.shell import install_shell
from engine.i18n import language
from engine.paths import shipped

_INDEX = """<!DOCTYPE html>
<html lang="{%language%}">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="{%prefix%}/assets/logo.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


class _App(Dash):
    def interpolate_index(self, *args: Any, **parts: Any) -> str:
        return super().interpolate_index(*args, **parts).replace("{%language%}", language(), 1)


def create_app(settings: Settings) -> Dash:
    app = _App(
        "dashboard",
        title="Turnout",
        update_title="",
        index_string=_INDEX.replace("{%prefix%}", settings.prefix),
        routes_pathname_prefix="/",
        requests_pathname_prefix=f"{settings.prefix}/",
        assets_folder=str(shipped(dashboard.__file__, "assets")),
        assets_path_ignore=["basemap"],  # its script is for Node, not for the page
        external_stylesheets=[f"{settings.prefix}/colours.css"],
        external_scripts=[f"{settings.prefix}/preamble.js"],
        compress=True,
        suppress_callback_exceptions=True,  # a page's components exist only while it is open
    )
    app.server.add_url_rule("/colours.css", "colours", lambda: Response(colour_sheet(), mimetype="text/css"))
    app.server.add_url_rule("/preamble.js", "preamble", lambda: Response(preamble(), mimetype="text/javascript"))
    install_language(app.server)
    serve_base_map(app.server)
    pages = all_pages()
    install_shell(app, settings, pages)
    for page in pages:
        page.register(app, settings)
    return app
