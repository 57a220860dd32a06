import os
import subprocess
import sys

import pytest

from pinalign.app.work import second_compiler
from pinalign.engine import warm_up
from pinalign.engine.runtime.jobs import Cancelled, Watcher, watched_by

FIRST_LAUNCH = """
from pinalign.app.work import second_compiler, libraries
from pinalign.engine import warm_up
second_compiler.thread_count = lambda: 2
libraries.allow_second_compiler()
libraries.load()
print(warm_up.cache_is_cold(), libraries.compiling())
from numba.core import event
from pinalign.app.startup.warm_up import _compile_own_share
from pinalign.engine.evidence.forward_backward import forward
_compile_own_share()
assert forward.signatures
libraries.load(patiently=True)
with event.install_recorder("numba:compile") as compiled:
    warm_up.load_kernels()
    tail = "ACDEFGHIKLMNPQRSTVWY" * 9
    family = warm_up.Document.from_rows({f"s{k}": "-" * k + tail[k:] for k in range(40)})
    family.add("pin s3:90 s30:80")
print(warm_up.cache_is_cold(), libraries.compiling(), len(compiled.buffer))
"""


def test_a_second_process_compiles_all_that_pinning_needs(tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('a file in the working folder must not be imported')")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [sys.executable, "-P", "-c", FIRST_LAUNCH]
    ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
    assert ended.stdout == "True True\nFalse False 0\n", ended.stderr


def test_none_is_started_once_the_kernels_are_cached():
    warm_up.load_kernels()
    compiler = second_compiler.SecondCompiler()
    compiler.start_if_useful()
    assert not compiler.running


def test_waiting_can_be_cancelled_and_a_program_that_cannot_start_is_no_error(monkeypatch):
    class Impatient(Watcher):
        def cancelled(self):
            return True

    monkeypatch.setattr(warm_up, "cache_is_cold", lambda: True)
    monkeypatch.setattr(second_compiler, "thread_count", lambda: 2)
    compiler = second_compiler.SecondCompiler()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "executable", "/no/such/python")
        compiler.start_if_useful()
    assert not compiler.running
    compiler.start_if_useful()
    with watched_by(Impatient()), pytest.raises(Cancelled):
        compiler.wait()
    compiler.wait()
