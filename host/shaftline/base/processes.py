"""Starting a process that the terminal's Ctrl-C, and its closing, do not reach."""

import subprocess
import sys
from typing import Any

APART: dict[str, Any]  # for Popen
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
else:
    APART = {"start_new_session": True}
