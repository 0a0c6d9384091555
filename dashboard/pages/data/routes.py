"""Uploads and downloads, as plain requests: a national feed is too large to pass through a callback."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import IO, Any

from flask import Flask, request, send_file
from werkzeug import Response
from werkzeug.utils import secure_filename

from dashboard.pages.data import library
from dashboard.pages.data.uploads import Upload, cannot_write, refuse_in_demo
from dashboard.server.datasets import dataset_source, get_dataset
from dashboard.server.plain_page import plain_page
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.dataset import write_dataset
from engine.importing.template import template_files
from engine.importing.written_tables import seat_sheet

DATASET_ZIP, SEAT_SHEET, TEMPLATE_ZIP = "/data/dataset.zip", "/data/capacities.csv", "/data/template.zip"


def register(server: Flask) -> None:
    server.add_url_rule("/data/uploads/<upload_id>", view_func=receive_file, methods=["PUT"])
    server.add_url_rule(DATASET_ZIP, view_func=download_dataset)
    server.add_url_rule(SEAT_SHEET, view_func=download_seat_sheet)
    server.add_url_rule(TEMPLATE_ZIP, view_func=download_template)


def receive_file(upload_id: str) -> tuple[dict[str, Any], int]:
    try:
        if request.content_length is None:
            raise InputError(tr("The upload does not state its size. Send it with a Content-Length."))
        Upload(upload_id).receive(request.args.get("name", ""), request.stream, request.content_length)
    except InputError as error:
        return {"error": str(error)}, 400
    return {}, 200


def _explaining(view: Callable[[], Response]) -> Callable[[], Response]:
    @wraps(view)
    def answer() -> Response:
        try:
            return view()
        except InputError as error:
            return plain_page(400, str(error))
        except OSError as error:
            return plain_page(500, str(cannot_write(error)))

    return answer


@_explaining
def download_dataset() -> Response:
    refuse_in_demo()
    dataset_id = request.args.get("dataset")
    if dataset_id:
        return _zip_of(library.stored_folder(dataset_id), dataset_id)
    dataset = get_dataset(None)
    with tempfile.TemporaryDirectory() as scratch:
        write_dataset(Path(scratch) / "dataset", dataset, dataset_source(None)[0])
        return _zip_of(Path(scratch) / "dataset", dataset.name)


def _zip_of(folder: Path, name: str) -> Response:
    packed: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
        for path in library.own_files(folder):
            archive.write(path, path.relative_to(folder))
    packed.seek(0)
    return send_file(packed, "application/zip", True, f"{secure_filename(name) or 'dataset'}.zip")


@_explaining
def download_seat_sheet() -> Response:
    content = seat_sheet(get_dataset(request.args.get("dataset"))).write_csv(include_bom=True)  # Excel needs the mark
    return send_file(io.BytesIO(content.encode()), "text/csv", True, "capacities.csv")


def download_template() -> Response:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in template_files().items():
            archive.writestr(name, content)
    packed.seek(0)
    return send_file(packed, "application/zip", True, "turnout-template.zip")
