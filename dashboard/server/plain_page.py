"""The page for visitors whom the guards hold back. It needs no other file, as they could not fetch one."""

from flask import Response, render_template_string

from dashboard.server.language import own_name, switch_address
from engine.i18n import language, languages, tr

_PAGE = """<!DOCTYPE html>
<html lang="{{ language }}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Turnout</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
  body { display: grid; place-items: center; min-height: 100vh; margin: 0; background: light-dark(#f3f5f8, #0b0f15); }
  main { width: min(20rem, 80vw); padding: 2rem; border-radius: 12px; background: light-dark(#fff, #161b24);
         border: 1px solid light-dark(#dde2ea, #2a3240); }
  h1 { margin: 0; font-size: 1.4rem; }
  form { display: grid; gap: .4rem; }
  a { display: inline-block; margin-top: 1rem; color: inherit; font-size: .9rem; }
  label { font-weight: 600; }
  input, button { font: inherit; padding: .55rem .7rem; border-radius: 7px; border: 1px solid #7c8798; }
  button { margin-top: .6rem; border: 0; background: #1f56d6; color: #fff; font-weight: 600; cursor: pointer; }
</style>
<main>
  <h1>Turnout</h1>
  <p role="status">{{ message }}</p>
  {% if sign_in %}
  <form method="post">
    <label for="password">{{ password }}</label>
    <input id="password" name="turnout_password" type="password" autocomplete="current-password" required autofocus>
    <button>{{ enter }}</button>
  </form>
  {% endif %}
  {% for code, name, address in others %}<a href="{{ address }}" lang="{{ code }}">{{ name }}</a> {% endfor %}
</main>
</html>"""


def plain_page(status: int, message: str, *, sign_in: bool = False) -> Response:
    others = [(code, own_name(code), switch_address(code)) for code in languages() if code != language()]
    words = {"password": tr("Password"), "enter": tr("Sign in"), "language": language()}
    page = render_template_string(_PAGE, message=message, sign_in=sign_in, others=others, **words)
    return Response(page, status, {"Cache-Control": "no-store"}, mimetype="text/html")
