"""Gets a PDF from WeasyPrint, which may have been started early in a process of its own.

Loading WeasyPrint takes as long as all else in a short memo, so a command starts it on another core at the outset.
"""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from escgoal.problems import InputError
from escgoal.reports.formats.pdf import weasy
from escgoal.reports.formats.pdf.job import Attachment, NoPangoError, Printed

_started: list["subprocess.Popen[bytes]"] = []


def start_early() -> None:
    # With -P and our own path, the process imports what this one would, and nothing from the working folder.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with suppress(OSError):
        _started.append(subprocess.Popen([sys.executable, "-P", "-m", __name__], env=environment, **pipes))  # type: ignore[call-overload]


def to_pdf(html: str, attachments: Sequence[Attachment]) -> Printed:
    if _started:
        # If the process has died, the work is done here, where its failure can be told.
        with suppress(OSError, EOFError, pickle.UnpicklingError), _started.pop() as process:
            assert process.stdin and process.stdout
            pickle.dump((html, attachments), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
            if isinstance(answer, Printed):
                return answer
            if isinstance(answer, InputError | NoPangoError):
                raise answer
    return weasy.to_pdf(html, attachments)


def _serve() -> None:
    """Prints one PDF. It ends when its input is closed, as happens even if the command is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: queue.SimpleQueue[tuple[str, Sequence[Attachment]]] = queue.SimpleQueue()
    answers, sys.stdout = sys.stdout.buffer, sys.stderr

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            jobs.put(pickle.load(sys.stdin.buffer))
            sys.stdin.buffer.read()
        os._exit(0)

    listener = threading.Thread(target=listen)
    listener.start()
    gc.set_threshold(100_000, 50, 100)
    answer: object
    try:
        with suppress(NoPangoError):
            weasy.imported()
        answer = weasy.to_pdf(*jobs.get())
    except Exception as error:  # Any but our own is met again by the command, which then tries for itself.
        answer = error if isinstance(error, InputError | NoPangoError) else None
    gc.collect()  # WeasyPrint removes its temporary files as its objects are freed.
    pickle.dump(answer, answers)
    answers.flush()
    listener.join()


if __name__ == "__main__":
    _serve()
