"""A real Redis and real workers, on loopback."""

import shutil
import subprocess
from contextlib import ExitStack, suppress

import pytest
import redis

from dashboard.server import redis_link
from dashboard.server.settings import Settings, configure
from tests.support.serving import free_port, procfile, running, until


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack, self._port = folder, stack, free_port()
        self.url, self._options = f"redis://127.0.0.1:{self._port}/0", ["--port", str(self._port)]
        self.client = redis.Redis.from_url(self.url)
        self.start_redis()

    def start_redis(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--save", "", *self._options]
        self._redis = self._stack.enter_context(running(command, self._folder / "redis.log"))
        until(self._answers)

    def use_tls(self):
        """Restarts Redis with a password and a certificate of its own making. Gives the address and that file."""
        key, certificate = self._folder / "key.pem", self._folder / "certificate.pem"
        make = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test"
        names = ["-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run([*make.split(), *names, "-keyout", key, "-out", certificate], check=True, capture_output=True)
        self.stop_redis()
        self._options = f"--port 0 --tls-port {self._port} --tls-auth-clients no --requirepass ssl_word".split()
        self._options += ["--tls-key-file", key, "--tls-cert-file", certificate]
        address = f"rediss://:ssl_word@127.0.0.1:{self._port}/0"
        self.client = redis.Redis.from_url(address, ssl_ca_certs=str(certificate))
        self.start_redis()
        return address, certificate

    def _answers(self):
        assert self._redis.poll() is None, (self._folder / "redis.log").read_text()
        with suppress(redis.ConnectionError):
            return self.client.ping()
        return False

    def stop_redis(self):
        self._redis.kill()
        self._redis.wait()

    def start_worker(self):
        """With no dataset and no data folder in common with the server."""
        own = {"REDIS_URL": self.url, "TURNOUT_HOME": self._folder / "worker-home", "TURNOUT_JOB_PROCESSES": 1}
        return self._stack.enter_context(running(procfile("worker"), self._folder / "workers.log", **own))


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    if not shutil.which("redis-server"):
        pytest.fail("These tests need redis-server on PATH: `apt-get install redis-server` or `brew install redis`.")
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(redis_link, "_RETRY_AFTER", 0.2)
    with ExitStack() as stack:
        started = Cluster(tmp_path, stack)
        configure(Settings(redis_url=started.url, job_processes=2))
        stack.callback(configure, None)
        yield started
