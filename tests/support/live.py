"""A real-time feed for the small railway, and a local server that hands it out."""

import threading
from contextlib import contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from google.transit import gtfs_realtime_pb2 as realtime


def snapshot(at, day="2026-03-10", **minutes_late):
    """Such as `snapshot("08:10", T2=15)`: those trips leave their first stop late."""
    updates = [
        {"trip": {"trip_id": trip}, "stop_time_update": [{"stop_sequence": 1, "departure": {"delay": 60 * minutes}}]}
        for trip, minutes in minutes_late.items()
    ]
    header = {"gtfs_realtime_version": "2.0", "timestamp": int(datetime.fromisoformat(f"{day}T{at}+01:00").timestamp())}
    entities = [{"id": str(n), "trip_update": update} for n, update in enumerate(updates)]
    return realtime.FeedMessage(header=header, entity=entities).SerializeToString()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        feed = self.server
        feed.requests.append(self.headers)
        feed.answering.wait()
        target = feed.redirects.get(self.path)
        self.send_response_only(302 if target else feed.status)
        if target:
            self.send_header("Location", target)
        for name, value in feed.headers.items():
            self.send_header(name, value)
        content = feed.content
        self.send_header("Content-Length", len(content) + feed.missing_bytes)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass


@contextmanager
def feed_server(content=b""):
    """Set its `content`, `status`, `headers`, `redirects` or `missing_bytes`; clear `answering` to make it hang."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as feed:
        feed.content, feed.status, feed.redirects, feed.missing_bytes, feed.requests = content, 200, {}, 0, []
        feed.url, feed.answering = f"http://127.0.0.1:{feed.server_port}", threading.Event()
        feed.headers = {}
        feed.handle_error = lambda *_: None  # a client that gave up
        feed.answering.set()
        threading.Thread(target=feed.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield feed
        finally:
            feed.answering.set()
            feed.shutdown()
