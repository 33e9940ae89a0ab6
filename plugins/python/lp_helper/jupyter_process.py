"""Starts, watches and stops one Jupyter kernel."""

from __future__ import annotations

import contextlib
import logging
import os
import subprocess
import tempfile
import time
from importlib import import_module
from queue import Empty
from typing import Any

from .channel import Failure

START_SECONDS = 60

# This code logs each environment variable as it is set, since a kernel that has died cannot be asked.
PYTHON_WATCH = (
    "__import__('sys').addaudithook(lambda event, args, write=__import__('os').write, "
    "log=__import__('os').open({!r}, {}): "
    "event == 'os.putenv' and write(log, b'='.join(args) + bytes(1)))"
)


class KernelProcess:
    def __init__(self, name: str, spec: Any, directory: str, env: dict[str, str], folder: str) -> None:
        self.name, self.directory, self.env = name, directory, env
        # Whether lp has stopped it. A kernel that dies between two blocks is not restarted, and fails the
        # second.
        self.is_killed = False
        own = tempfile.mkdtemp(dir=folder)
        self._log, self._variables = os.path.join(own, "log"), os.path.join(own, "variables")
        # jupyter_client's log is turned off, since each problem is reported as a Failure.
        logging.disable()
        self.manager = import_module("jupyter_client").KernelManager(
            kernel_name=name, ip="127.0.0.1", connection_file=os.path.join(own, "connection.json")
        )
        self.manager.kernel_spec_manager.get_kernel_spec = lambda _: spec
        self._start()
        # This shell kills the kernel when its stdin closes, which happens however this process ends.
        self._guard = subprocess.Popen(
            ["sh", "-c", 'read _; kill -s KILL -- "-$0"', str(self.manager.provisioner.pid)],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.client = self.manager.client()
        # The kernel listens only once it has started, and ZeroMQ would try again every 100 to 200 ms.
        self.client.context.setsockopt(import_module("zmq").RECONNECT_IVL, 10)
        self.client.start_channels()
        if not self._wait_until_ready():
            why = f"it did not answer in {START_SECONDS} s" if self.is_alive() else self.exit_summary()
            self.kill()
            raise Failure(f'Cannot start the kernel "{name}": {why}')
        self.language = self.manager.kernel_spec.language.lower()
        if self.language == "python":
            watch = PYTHON_WATCH.format(self._variables, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
            self.client.execute(watch, silent=True, store_history=False, stop_on_error=False)

    def _start(self) -> None:
        command = self.manager.kernel_spec.argv
        is_ipython = any("ipykernel" in word for word in command)
        # The page's code is no part of the user's history.
        extra = ["--HistoryManager.hist_file=:memory:"] if is_ipython else []
        env = {"PYTHONDONTWRITEBYTECODE": "1", **self.env}
        with open(self._log, "ab") as log:
            try:
                self.manager.start_kernel(
                    cwd=self.directory, env=env, extra_arguments=extra, stdout=log, stderr=log
                )
            except OSError as error:
                raise Failure(
                    f'Cannot start the kernel "{self.name}": "{command[0]}" cannot be run '
                    f"({error.strerror}). Install it, or put it on PATH"
                ) from None

    def _wait_until_ready(self) -> bool:
        """
        Waits until the kernel's output messages arrive. Those sent before the subscription is active are
        lost.
        """
        end = time.monotonic() + START_SECONDS
        self.client.kernel_info()
        while self.is_alive() and time.monotonic() < end:
            with contextlib.suppress(Empty):
                self.client.get_shell_msg(timeout=0.1)
                self.client.kernel_info()
                self.client.get_iopub_msg(timeout=0.1)
                return True
        return False

    def is_alive(self) -> bool:
        return bool(self.manager.is_alive())

    def exit_summary(self) -> str:
        """The exit code of a dead kernel, with the last lines of its log."""
        code = self.manager.provisioner.process.wait()
        with open(self._log, errors="replace") as log:
            log_tail = log.read().strip().split("\n")[-3:]
        how = f"it ended with exit code {code if code >= 0 else 128 - code}"
        return "\n".join([how, *log_tail]).strip()

    def noted_variables(self) -> list[tuple[str, str]]:
        """The environment variables that a Python kernel has set since the last call."""
        with open(self._variables, "a+", errors="replace", newline="") as noted:
            noted.seek(0)
            text = noted.read()
            noted.truncate(0)
        return [pair.partition("=")[::2] for pair in text.split("\0") if pair]

    def kill(self) -> None:
        self.is_killed = True
        self._guard.communicate()
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)

    def shut_down(self) -> None:
        """Gives the kernel a moment to flush its files and remove its temporary ones."""
        if self.is_alive():
            self.manager.request_shutdown()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.manager.provisioner.process.wait(2)
            self.kill()
