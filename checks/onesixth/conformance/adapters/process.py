"""An adapter in a process of its own, which may hang, crash or print anything at all."""

import json
import os
import queue
import signal
import subprocess
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, NoReturn, Self

from onesixth.conformance.adapters.serving import MAX_LINE_BYTES
from onesixth.conformance.adapters.sides import HELLO, AdapterError, Reply
from onesixth.conformance.comparison import ComparisonInput
from onesixth.errors import InputError, quoted
from onesixth.files.documents import parse_json

DEFAULT_TIMEOUT = 30
_GRACE_SECONDS = 2
_TAIL_BYTES = 2000
_TAIL_LINES = 15

_WATCHER = 'read -r group || exit; read -r _; kill -s KILL -- "-$group"'
"""Told the adapter's process group, it waits for its input to end, as it does if `diff` dies."""


class _Process:
    """One start of a command. Threads own the pipes, so that no wait is without a limit."""

    def __init__(self, command: str | Sequence[str]) -> None:
        self._watcher = _watcher() if hasattr(os, "killpg") else None
        try:
            self.popen = subprocess.Popen(
                command,
                shell=isinstance(command, str),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except BaseException:
            self._dismiss_watcher()
            raise
        if self._watcher and self._watcher.stdin:
            self._watcher.stdin.write(b"%d\n" % self.popen.pid)
        self.requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        """An empty line closes the adapter's input."""
        self.lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        """An empty line stands for the end of its output."""
        self.error_tail = b""
        # One line is read for each request and one more, so a flood stays in the adapter's pipe.
        self.wanted = threading.Semaphore(1)
        self._stopped = False
        self._threads = [
            _started(self._write, self.popen.stdin),
            _started(self._read, self.popen.stdout),
            _started(self._read_errors, self.popen.stderr),
        ]

    def _write(self, pipe: IO[bytes]) -> None:
        while line := self.requests.get():
            pipe.write(line)
            pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        while self.wanted.acquire() and not self._stopped:
            self.lines.put(pipe.readline(MAX_LINE_BYTES + 1))

    def _read_errors(self, pipe: IO[bytes]) -> None:
        while chunk := os.read(pipe.fileno(), 2**16):
            self.error_tail = (self.error_tail + chunk)[-_TAIL_BYTES:]

    def wait(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            return self.popen.wait(_GRACE_SECONDS)
        return None

    def _dismiss_watcher(self) -> None:
        if self._watcher:
            with self._watcher:
                self._watcher.kill()

    def log_lines(self) -> list[str]:
        return self.error_tail.decode("utf-8", "replace").splitlines()[-_TAIL_LINES:]

    def stop(self) -> None:
        """End the command and whatever it started."""
        if hasattr(os, "killpg"):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.popen.pid, signal.SIGKILL)
        else:
            self.popen.kill()
        self._dismiss_watcher()
        self.popen.wait()
        self._stopped = True
        self.requests.put(b"")
        self.wanted.release()
        for thread in self._threads:
            thread.join(_GRACE_SECONDS)


def _watcher() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        _WATCHER,
        shell=True,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def _started(work: Callable[[IO[bytes]], None], pipe: IO[bytes] | None) -> threading.Thread:
    def run() -> None:
        assert pipe
        with suppress(OSError), pipe:
            work(pipe)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread


class ProcessSide:
    """A command that speaks the protocol. Text is run by the shell, and a list as it stands."""

    def __init__(self, command: str | Sequence[str], timeout: float = DEFAULT_TIMEOUT) -> None:
        if not (command.strip() if isinstance(command, str) else command):
            raise InputError("the adapter's command is empty")
        if not 0 < timeout <= threading.TIMEOUT_MAX:
            raise InputError(f"timeout must be a number of seconds above 0, not {timeout}")
        self._command, self._timeout = command, timeout
        self._process: _Process | None = None
        self._sent = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stop()

    def _stop(self) -> None:
        if self._process:
            self._process.stop()
        self._process, self._sent = None, 0

    def restart(self) -> bool:
        """The next request starts the command again."""
        self._stop()
        return True

    def last_log(self) -> list[str]:
        """The end of the adapter's standard error. It is stopped first, so that all has come."""
        if (process := self._process) is None:
            return []
        process.requests.put(b"")
        process.wait()
        self._stop()
        return process.log_lines()

    def ask(self, request: ComparisonInput) -> Reply:
        if self._process is None and request != HELLO:
            self.ask(HELLO)
        try:
            process = self._process = self._process or _Process(self._command)
        except (OSError, ValueError) as error:
            raise AdapterError(f"the adapter cannot be started: {error}") from None
        self._sent += 1
        sent = json.dumps({"id": self._sent, **request})
        process.requests.put(sent.encode("ascii") + b"\n")
        try:
            reply = self._reply(process, process.lines.get(timeout=self._timeout))
        except queue.Empty:
            self._fail(f"gave no reply in {self._timeout:g} s; does it flush each line?", sent)
        except ValueError as error:
            self._fail(str(error), sent)
        process.wanted.release()
        return reply

    def _reply(self, process: _Process, line: bytes) -> Reply:
        if not line:
            status = process.wait()
            ending = "closed its output" if status is None else f"ended with status {status}"
            raise ValueError(f"{ending} before it replied")
        if len(line) > MAX_LINE_BYTES:
            raise ValueError(f"flooded its output with a line of over {MAX_LINE_BYTES >> 20} MiB")
        text = line.decode("utf-8-sig", "replace").strip()
        try:
            reply = {name: node.value for name, node in parse_json(text, "").entries().items()}
        except InputError:
            raise ValueError(
                f"printed {quoted(text, 100)}, which is not a JSON reply; send other text to "
                "standard error"
            ) from None
        if reply.get("id") != self._sent:
            raise ValueError(f"printed {quoted(text, 100)}, which lacks the id {self._sent}")
        if reply.get("error") is not None:
            return {"error": str(reply["error"])}
        if "result" not in reply:
            raise ValueError(f"printed {quoted(text, 100)}, with neither a result nor an error")
        return {"result": reply["result"]}

    def finish(self) -> bool:
        """Close the adapter's input, and say whether it then ended by itself."""
        process = self._process
        if process is None:
            return True
        process.requests.put(b"")
        with suppress(queue.Empty):
            if extra := process.lines.get(timeout=_GRACE_SECONDS).decode("utf-8", "replace"):
                self._fail(f"printed {quoted(extra.strip(), 100)} after its last reply")
        return process.wait() is not None

    def _fail(self, problem: str, request: str = "") -> NoReturn:
        process = self._process
        assert process
        self._stop()
        error = AdapterError(f"the adapter {problem}")
        if request:
            error.add_note(f"  request: {request[:400]}{'...' * (len(request) > 400)}")
        if tail := process.log_lines():
            error.add_note("\n    ".join(["  its standard error ends:", *tail]))
        raise error from None
