"""A real `turnout serve` and a real Chromium, for browser tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Error

from tests.support.outside import ROOT

START_SECONDS = 600  # the very first start compiles the searches, perhaps on a busy machine
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_REMEDY = (
    "The browser tests need Chromium. Install it with your package manager (apt install chromium), "
    f"or run: {sys.executable} -m playwright install --with-deps chromium"
)


def launch_chromium(playwright):
    """One on PATH, else Playwright's own, which is installed if it is missing."""
    on_path = next(filter(None, map(shutil.which, _NAMES)), None)
    if not on_path and not Path(playwright.chromium.executable_path).exists():
        install = [sys.executable, "-m", "playwright", "install", "chromium"]
        done = subprocess.run(install, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{_REMEDY}\n{done.stdout}{done.stderr}")
    try:
        return playwright.chromium.launch(executable_path=on_path, args=[_without_address_bar(playwright, on_path)])
    except Error as error:
        raise RuntimeError(f"{_REMEDY}\n{error}") from None


def _without_address_bar(playwright, executable):
    """Even headless, Chromium renders the bar's pop-ups for each new profile, at a second of CPU time a test.

    Only the last --disable-features counts, so ours must repeat Playwright's.
    """
    with playwright.chromium.launch(executable_path=executable) as probe:
        command = probe.new_browser_cdp_session().send("SystemInfo.getInfo")["commandLine"]
    features = [*re.findall(r"--disable-features=(\S+)", command), "WebUIOmniboxPopup", "WebUIOmniboxAimPopup"]
    return f"--disable-features={','.join(features)}"


@contextmanager
def running_server(dataset=None, *flags, home, env=None):
    """Serves a dataset (None: the sample) on a free loopback port. Gives its address, without a final slash."""
    named = [str(dataset)] if dataset else []
    command = [sys.executable, "-m", "dashboard", "serve", *named, "--port", "0", "--no-browser", *flags]
    environment = os.environ | {"TURNOUT_HOME": str(home), "PYTHONUNBUFFERED": "1"} | (env or {})
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder) / "serve.log").open("wb") as output:
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=output, stderr=subprocess.STDOUT)
        try:
            yield _announced_address(process, log)
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def _announced_address(process, log):
    deadline = time.monotonic() + START_SECONDS
    while not (found := re.search(r"ready at (http://\S+)/", log.read_text("utf-8", "replace"))):
        try:
            process.wait(0.1)
        except subprocess.TimeoutExpired:
            if time.monotonic() < deadline:
                continue
        raise RuntimeError(f"turnout serve did not start:\n{log.read_text('utf-8', 'replace')}")
    return found[1]
