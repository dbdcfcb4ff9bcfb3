"""Finds the `copse` command, and runs it so that it cannot outlive this process."""

import os
import re
import shlex
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

Command = str | Sequence[str] | None
"""A command line, whole or in words. None is COPSE_COMMAND, or else `copse` on PATH."""

# Kills a process group when its standard input closes, as it does even if Python is killed.
WATCHDOG = 'read _; kill -s KILL -- "-$0"'


class CopseError(RuntimeError):
    """Copse could not be started, has refused its input, or has failed."""


def copse(command: Command) -> list[str]:
    """Called where the command runs, since each machine may keep it elsewhere."""
    found = command or os.environ.get("COPSE_COMMAND") or "copse"
    return shlex.split(found) if isinstance(found, str) else list(found)


@contextmanager
def started(
    words: Sequence[str], *, env: Mapping[str, str] | None = None, cwd: Path | None = None
) -> Iterator[subprocess.Popen[str]]:
    """A process with piped output. It ends with the block, and so does all that it has started."""
    with ExitStack() as stack:
        try:
            process = subprocess.Popen(
                words,
                cwd=cwd,
                env={**os.environ, **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise CopseError(
                f"Cannot start {words[0]}: {error.strerror}. Each machine needs copse on PATH, "
                "or its command line in COPSE_COMMAND or in the command argument."
            ) from error
        stack.enter_context(process)
        stack.callback(kill, process)
        watchdog = stack.enter_context(
            subprocess.Popen(
                ["/bin/sh", "-c", WATCHDOG, str(process.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        )
        stack.callback(watchdog.kill)
        yield process


def kill(process: subprocess.Popen[str]) -> None:
    """Ends a process of `started`, and its group."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


def describe_status(status: int) -> str:
    if status < 0:
        return f"it was ended by {signal.Signals(-status).name}"
    return f"it exited with status {status}"


def failure(what: str, status: int, log: str) -> CopseError:
    """Copse's own last error, or else how it has ended."""
    errors = _messages(log, "error")
    reason = errors[-1] if errors else f"{describe_status(status)}.\n{log[-2000:]}"
    return CopseError(f"{what} has failed: {reason.strip()}")


def warnings_in(log: str) -> list[str]:
    """A warning is one line. A note tells of a safe choice, and is no warning."""
    return [message.partition("\n")[0] for message in _messages(log, "warning")]


def _messages(log: str, level: str) -> list[str]:
    """Each goes on to the next message or round. `splitlines` would also cut within a cell."""
    messages = re.split(r"\n(?=(?:error|warning|note): |round \d)", log)
    prefix = f"{level}: "
    return [message.removeprefix(prefix) for message in messages if message.startswith(prefix)]
