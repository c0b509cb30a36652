"""Files that are dropped on the page, and files that it fetches."""

import shutil
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response

from ..base.errors import InputError
from ..base.files import whole_file
from .folder import Trial, free_name, portable_name

MAX_UPLOAD_BYTES = 8_000_000_000
_LEFT_FREE_BYTES = 500_000_000  # for a recording that may be under way
# A dropped page has an origin of its own, and so is not taken for the app's.
_SANDBOX = (
    "sandbox allow-scripts allow-modals allow-downloads; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data: blob:; frame-ancestors 'self'"
)


async def receive_file(request: Request, trial: Trial, name: str) -> str:
    """Return the name that it was given. It replaces nothing."""
    name = trial.file(portable_name(trial.file(name).name)).name
    length = request.headers.get("Content-Length", "")
    # The server holds a body to its stated length.
    if not length.isdecimal() or int(length) > MAX_UPLOAD_BYTES or "Transfer-Encoding" in request.headers:
        raise HTTPException(
            413, f"A dropped file has at most {MAX_UPLOAD_BYTES / 1e9:g} GB. Copy a larger one into {trial.path}."
        )
    if int(length) + _LEFT_FREE_BYTES > shutil.disk_usage(trial.path).free:
        raise InputError(f"{name}: the disk would be left nearly full. Free some space.")
    trial.own.mkdir(exist_ok=True)
    arrived = trial.own / f"arrived-{id(request)}"
    try:
        with whole_file(arrived) as draft, draft.open("wb") as file:
            async for piece in request.stream():
                await run_in_threadpool(file.write, piece)
    except ClientDisconnect:
        raise InputError(f"{name}: the copy was cancelled.") from None
    return arrived.rename(trial.path / free_name(trial.path, name)).name


def send_file(path: Path, *, saves: bool) -> Response:
    if not path.is_file():
        raise HTTPException(404, "There is no such file.")
    if path.suffix == ".html" and not saves:
        return FileResponse(path, media_type="text/html", headers={"Content-Security-Policy": _SANDBOX})
    return FileResponse(path, media_type="application/octet-stream", filename=path.name)
