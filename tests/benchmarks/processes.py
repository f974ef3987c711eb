"""Measures one fresh process."""

import os
import subprocess
import sys
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    megabytes: int


def measured(command, folder, output=subprocess.DEVNULL):
    process = subprocess.Popen(command, stdout=output, cwd=folder)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"{' '.join(map(str, command))} failed")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024)
