"""The app as a process, or on a thread of the test's, and a client that speaks to it as its page does."""

import http.client
import json
import re
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import psutil

from shaftline.app.folder import Folder
from shaftline.app.jobs import Job
from shaftline.app.site import Site
from shaftline.base.web import Listener
from tests.processes import started, wait_until

HOSTILE = "<img src=x onerror=alert(1)>"


def ask(url, method="GET", body=None, **headers):
    """The path is sent as it is written, dots and all."""
    place = urlsplit(url).netloc
    with closing(http.client.HTTPConnection(place, timeout=60)) as connection:
        path = url.partition(place)[2]
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        reply = connection.getresponse()
        return reply.status, reply.read().decode(errors="replace")


def token_of(url):
    return re.search(r'name="token" content="(\w+)"', ask(url)[1])[1]


class Client:
    def __init__(self, url, trial=""):
        self.url, self.trial, self.own = url, trial, {"X_Shaftline_Token": token_of(url)}

    def __call__(self, route, **order):
        status, text = ask(f"{self.url}api/{route}", "POST", json.dumps({"trial": self.trial, **order}), **self.own)
        assert status == 200, text
        return json.loads(text)

    def start(self, slot, command, *files, **options):
        options = {name.replace("_", "-"): value for name, value in options.items()}
        return self("start", step={"slot": slot, "command": command, "files": files, "options": options})

    def job(self, slot):
        return self("trial")["jobs"][slot]

    def ended(self, slot):
        return wait_until(lambda: (job := self.job(slot))["state"] != "running" and job, 120)


def process_of(folder, trial, slot):
    return psutil.Process(Job(Folder(folder).trial(trial), slot).note["pid"])


@contextmanager
def ending_its_jobs(folder):
    """They are made to outlive the app."""
    try:
        yield
    finally:
        for job in (job for trial in Folder(folder).trials() for job in Job.all_of(trial) if job.is_running):
            with suppress(psutil.Error):
                psutil.Process(job.note["pid"]).kill()


@contextmanager
def app_process(folder):
    with started("app", folder, "--no-open") as process:
        line = process.stderr.readline()
        assert "http://" in line, line + process.stderr.read()
        yield process, re.search(r"http://\S+", line)[0]


@contextmanager
def app_thread(folder, trial=""):
    site = Site(folder)
    with ending_its_jobs(folder), Listener(site.pages, 0, "--port") as listener:
        yield Client(listener.url, trial)
        site.close()
