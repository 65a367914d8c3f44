"""The actions by which the browser has a film encoded: it announces one, and sends its frames."""

from hebb_lab.sharing.jobs import Job
from hebb_lab.sharing.limits import claim_upload_memory
from hebb_lab.visit.reel import Reel
from hebb_lab.visit.state import Download, Visit

FILM_JOB = "film"


def start_film(visit: Visit, announcement: str) -> None:
    """Drop any film that is under way. With no `announcement` that is all, as for Cancel."""
    visit.jobs.cancel(FILM_JOB)
    visit.reel = None
    if announcement:
        visit.reel = Reel(announcement)


def add_frame(visit: Visit, text: str) -> None:
    """After the last frame, a job encodes the film and the visitor gets it as a download."""
    reel = visit.reel
    if reel is None or reel.is_complete:  # frames can still arrive after a refusal
        return
    try:
        reel.add(text)
    except ValueError:
        visit.reel = None
        raise

    def encode(job: Job) -> Download:
        from hebb_lab.exports import film  # most servers are never asked for one

        with job.queued():
            _claim = claim_upload_memory(film.working_bytes(reel))  # held until the return
            return Download(reel.name, "image/gif", film.as_gif(reel, job.progress))

    def end(*made: Download) -> None:
        visit.downloads += made
        visit.reel = None

    if reel.is_complete:
        visit.jobs.start(FILM_JOB, "Making the film", encode, end, stopped=end)
