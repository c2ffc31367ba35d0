"""Job objects, which do on Windows what process groups do elsewhere."""

from __future__ import annotations

import contextlib
import ctypes
import struct
import sys

_EXTENDED_LIMITS = 9
_KILL_ON_JOB_CLOSE, _BREAKAWAY_OK = 0x2000, 0x0800
_SET_QUOTA_AND_TERMINATE = 0x0101
# JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64 bits, with nothing set but LimitFlags.
_LIMITS = struct.pack("<16xI124x", _KILL_ON_JOB_CLOSE | _BREAKAWAY_OK)


def confine(pid: int) -> contextlib.ExitStack:
    """Closing the result kills the process and all that it starts from now on.

    So does the death of the caller. If Windows refuses, or on another system, nothing is killed.
    """
    closing = contextlib.ExitStack()
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        process = ctypes.c_void_p(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, _LIMITS, len(_LIMITS))
        kernel.AssignProcessToJobObject(job, process)
        kernel.CloseHandle(process)
        closing.callback(kernel.CloseHandle, job)
    return closing
