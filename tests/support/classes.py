"""The Training page's requests about a class, without a browser."""

import json

from tests.support.desk_requests import CALLBACK

ROUTE = "/training/classes"


def _call(output, asked, value, state):
    return {
        "output": f"{output}.children",
        "outputs": {"id": output, "property": "children"},
        "inputs": [{"id": asked, "property": "data", "value": value}],
        "state": state,
        "changedPropIds": [f"{asked}.data"],
    }


class Person:
    """`client` is Flask's test client or a session of requests, with cookies of its own."""

    def __init__(self, client, address=""):
        self.client, self.address = client, address

    def post(self, path, **fields):
        return self.client.post(self.address + ROUTE + path, json=fields)

    def get(self, path):
        return self.client.get(self.address + ROUTE + path)

    def start(self, address):
        return json.loads(self.post("", address=address).text)["code"]

    def _shown(self, *call):
        reply = self.client.post(self.address + CALLBACK, json=_call(*call))
        assert reply.status_code == 200, reply.text
        return json.dumps(json.loads(reply.text), ensure_ascii=False)

    def sees(self, address, **ask):
        """All that the server sends for the page at this address."""
        dataset = [{"id": "dataset-id", "property": "data", "value": None}]
        return self._shown("training-view", "training-ask", {"address": address} | ask, dataset)

    def board(self, code):
        return self._shown("training-board", "training-news", {"code": code}, [])
