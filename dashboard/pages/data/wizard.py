"""The steps of an import. Its state is in the upload's folder, so it survives a reload and any worker knows it."""

import datetime as dt
import io
from dataclasses import dataclass
from typing import Any

from dashboard.pages.data import library
from dashboard.pages.data.importing import import_upload, survey_upload
from dashboard.pages.data.uploads import Jobs, Upload
from dashboard.server.jobs import JobStatus, cancel_job, job_status, start_task
from engine.errors import InputError
from engine.i18n import tr


@dataclass(frozen=True)
class Stage:
    """Where an import stands."""

    running: JobStatus | None = None
    found: dict[str, Any] | None = None  # what `survey_upload` returned
    error: InputError | None = None
    paused: str = ""  # why nothing is happening
    dataset_id: str | None = None  # once it is stored


def stage_of(upload: Upload) -> Stage:
    jobs = upload.jobs
    survey, importing = (job_status(job) if job else None for job in (jobs.survey, jobs.importing))
    found = survey.result if survey and survey.state == "done" else None
    latest = importing or survey
    if latest is None:
        return Stage(paused=tr("The files have not been read yet."))
    if latest.running:
        return Stage(running=latest, found=found)
    if latest.state == "failed":
        return Stage(found=found, error=InputError(latest.error or tr("It failed."), latest.problems))
    if latest.state == "cancelled":
        return Stage(found=found, paused=tr("Cancelled. Nothing was stored."))
    return Stage(found=found, dataset_id=importing.result if importing else None)


def cancel(upload: Upload) -> None:
    jobs = upload.jobs
    for job in filter(None, (jobs.survey, jobs.importing)):
        cancel_job(job)


def look_over(upload: Upload) -> None:
    """Begin again, as the files have changed."""
    cancel(upload)
    upload.remember(Jobs())
    upload.remember(Jobs(survey=start_task(survey_upload, upload.id)))


def start_import(upload: Upload, name: str | None, date: str | None) -> None:
    stage = stage_of(upload)
    if stage.running or stage.dataset_id or not stage.found:
        return  # a second click
    if date not in stage.found["days"]:
        raise InputError(tr("Choose one of the days on which trains run."))
    name = library.unused_name(" ".join((name or "").split())[:100] or stage.found["name"])
    job = start_task(import_upload, upload.id, name, dt.date.fromisoformat(str(date)))
    upload.remember(Jobs(survey=upload.jobs.survey, importing=job))


def upload_like(dataset_id: str | None) -> Upload:
    """A new upload with the files of a dataset."""
    upload = Upload.new()
    try:
        for file in library.source_files(dataset_id):
            upload.receive(file.name, io.BytesIO(file.stored()), file.size)
    except InputError:
        upload.discard()
        raise
    return upload
