"""Redis behind TLS."""

from functools import partial

import pytest
from kombu.exceptions import OperationalError

from dashboard.server.cache import keep, recall
from dashboard.server.health import outages
from dashboard.server.jobs import job_status, start_sweep, sweep_outcomes
from dashboard.server.jobs.cluster import celery_app, queue_name
from dashboard.server.settings import Settings, configure
from tests.support import job_work as work
from tests.support.serving import until


def test_a_worker_solves_a_sweep(cluster, tmp_path):
    address, certificate = cluster.use_tls()
    cluster.url = f"{address}?ssl_ca_certs={certificate}"
    configure(Settings(redis_url=cluster.url))
    worker = cluster.start_worker()
    start_sweep("tls", partial(work.held, tmp_path), ["a"])
    until(lambda: not job_status("tls").running)
    assert sweep_outcomes("tls")["a"].result == "A"
    assert [parent for _, parent in work.starts(tmp_path, "a")] == [worker.pid]


@pytest.mark.parametrize(
    "query",
    [
        "",
        "?ssl_ca_certs={certificate}&ssl_cert_reqs=required",
        "?ssl_ca_certs={certificate}&ssl_cert_reqs=CERT_REQUIRED",
        "?ssl_ca_certs={certificate}&health_check_interval=30",
        "?ssl_cert_reqs=none",
        "?ssl_cert_reqs=CERT_NONE",
    ],
)
def test_cache_queue_and_health_read_the_address_alike(cluster, monkeypatch, query):
    address, certificate = cluster.use_tls()
    if not query:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))  # as if a public authority had signed it
    configure(Settings(redis_url=address + query.format(certificate=certificate)))
    assert outages() == []
    keep("key", 7, 60)
    assert recall("key") == 7 and cluster.client.exists("turnout:result:key")
    celery_app().send_task("any")
    assert cluster.client.llen(queue_name()) == 1


def test_an_unknown_certificate_is_trusted_by_neither_cache_nor_queue(cluster, caplog):
    address, _ = cluster.use_tls()
    configure(Settings(redis_url=address))
    assert [outage.name for outage in outages()] == ["Redis unavailable"]
    assert "ssl_ca_certs" in caplog.text and "ssl_word" not in caplog.text
    with pytest.raises(OperationalError, match="certificate"):
        celery_app().send_task("any")
