"""Whatever goes wrong, there is no hang and no stray process."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

import sinrsim

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def has_ended(pid: int) -> bool:
    for _ in range(600):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z"):
                return True
        except (FileNotFoundError, ProcessLookupError):
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def children(monkeypatch: pytest.MonkeyPatch) -> Iterator[list["subprocess.Popen[bytes]"]]:
    """Lists the processes that a test starts, all of which must have been waited for in the end."""
    started, popen = [], subprocess.Popen

    def note(*arguments: object, **options: object) -> "subprocess.Popen[bytes]":
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", note)
    yield started
    assert started and all(child.returncode is not None for child in started)


@pytest.fixture
def ctrl_c_on_alarm() -> Iterator[None]:
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    yield
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


def test_a_dead_child_is_an_error(children: list["subprocess.Popen[bytes]"]) -> None:
    resolver = sinrsim.Resolver([0, 1])
    children[0].kill()
    with pytest.raises(sinrsim.Error, match="killed by signal 9"):
        resolver.resolve([0])
    with pytest.raises(sinrsim.Error, match="closed"):
        resolver.resolve([0])
    resolver.close()


@pytest.mark.usefixtures("children")
def test_a_forgotten_resolver_ends() -> None:
    sinrsim.Resolver([0, 1]).resolve([0])


@pytest.mark.usefixtures("children", "ctrl_c_on_alarm")
def test_ctrl_c_ends_a_long_round() -> None:
    resolver = sinrsim.Resolver(np.arange(10**6), reference=True, workers=1)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    with pytest.raises(KeyboardInterrupt):
        resolver.resolve(np.arange(0, 10**6, 2))
    with pytest.raises(sinrsim.Error, match="closed"):
        resolver.resolve([0])


@pytest.mark.usefixtures("children", "ctrl_c_on_alarm")
def test_ctrl_c_ends_a_long_run() -> None:
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    with pytest.raises(KeyboardInterrupt):
        sinrsim.run(n=200_000, reference=True, workers=1)


@pytest.mark.parametrize("ending", ["pass", "os.kill(os.getpid(), 9)"])
def test_the_child_ends_with_python(ending: str) -> None:
    script = f"import os, sinrsim; r = sinrsim.Resolver([0, 1]); print(r._child.pid, flush=True); {ending}"
    assert has_ended(int(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE).stdout))


def test_the_child_ends_with_python_amid_a_long_round() -> None:
    script = """
import signal, numpy as np, sinrsim
resolver = sinrsim.Resolver(np.arange(10**6), reference=True, workers=1)
print(resolver._child.pid, flush=True)
signal.alarm(1)
resolver.resolve(np.arange(0, 10**6, 2))
"""
    child = int(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE).stdout)
    if not has_ended(child):
        os.kill(child, signal.SIGKILL)
        pytest.fail("the child went on")


def test_ctrl_c_between_rounds_spares_the_resolver() -> None:
    script = """
import os, signal, time, sinrsim
signal.signal(signal.SIGINT, signal.default_int_handler)
resolver = sinrsim.Resolver([0, 1])
try:
    os.killpg(os.getpid(), signal.SIGINT)
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.7)
    print(resolver.resolve([0])[0])
"""
    assert subprocess.check_output([sys.executable, "-c", script], start_new_session=True) == b"[1]\n"


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_leaves_its_parents_resolver_alone() -> None:
    with sinrsim.Resolver([0, 1]) as resolver:
        fork = os.fork()
        if fork == 0:
            try:
                resolver.close()
                resolver.resolve([0])
            except sinrsim.Error as error:
                os._exit(0 if "only the process" in str(error) else 1)
            finally:
                os._exit(1)
        assert os.waitpid(fork, 0)[1] == 0
        assert resolver.resolve([0])[0].tolist() == [1]


def test_the_child_of_a_run_ends_with_a_killed_python(tmp_path: Path) -> None:
    script = """
import signal, subprocess, sys, sinrsim
class Noted(subprocess.Popen):
    def communicate(self, table):
        print(self.pid, flush=True)
        signal.alarm(1)
        return super().communicate(table)
subprocess.Popen = Noted
sinrsim.run(n=1_000_000, reference=True, workers=1, stations=sys.argv[1])
"""
    child = int(subprocess.run([sys.executable, "-c", script, tmp_path / "out.csv"], stdout=subprocess.PIPE).stdout)
    if not has_ended(child):
        os.kill(child, signal.SIGKILL)
        pytest.fail("the child went on")
    assert not list(tmp_path.iterdir())
