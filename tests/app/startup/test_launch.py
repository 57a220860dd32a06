import os
import subprocess
import sys

import pytest

from pinalign.app.startup.qt_failures import explain_import_error

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
LAUNCH = "import sys; from pinalign.app.startup.launch import run; sys.exit(run([], False))"


def python(code, **variables):
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QT_" not in name}
    return subprocess.run(
        [sys.executable, "-c", code], env=environment | variables, capture_output=True, text=True, timeout=120
    )


@linux_only
@pytest.mark.parametrize(
    ("variables", "words"),
    [({}, "there is no display"), ({"QT_QPA_PLATFORM": "absent"}, "cannot start its 'absent' platform")],
)
def test_a_window_that_cannot_open_gets_one_sentence(variables, words):
    ended = python(LAUNCH, **variables)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert words in ended.stderr


def test_a_missing_library_is_named_with_the_command_that_installs_it():
    sentence = explain_import_error(ImportError("libEGL.so.1: cannot open shared object file: No such file"))
    assert "libEGL.so.1" in sentence and "apt-get install libegl1" in sentence
    with pytest.raises(ImportError):
        explain_import_error(ImportError("cannot import name 'x'"))


def test_the_window_is_built_without_the_slow_libraries():
    ended = python(
        "import sys\n"
        "from pinalign.app.startup import application\n"
        "from pinalign.app.work import libraries\n"
        "libraries.load = lambda **_: None\n"
        "made = application.Application(); window = application.MainWindow(application.FEATURES); "
        "window.show(); window.grab()\n"
        "print(sorted({'numba', 'Bio', 'pyqtgraph'} & set(sys.modules))); window.close()",
        QT_QPA_PLATFORM="offscreen",
    )
    assert (ended.returncode, ended.stdout) == (0, "[]\n"), ended.stderr


def test_the_first_paint_waits_for_no_file_format():
    ended = python(
        "import sys\n"
        "from pinalign.app import cli\n"
        "from pinalign.app.startup import application\n"
        "made = application.Application(); window = application.MainWindow(application.FEATURES, bare=True); "
        "window.show(); window.grab()\n"
        "print([name for name in sys.modules if name.startswith(('pinalign.engine.formats', 'importlib.metadata'))]); "
        "window.close()",
        QT_QPA_PLATFORM="offscreen",
    )
    assert (ended.returncode, ended.stdout) == (0, "[]\n"), ended.stderr


BESIDE_AN_IMPORT = """
import os, sys, threading
from PySide6 import QtWidgets
from pinalign.app.work import qt_classes
application = QtWidgets.QApplication([])
sys.setswitchinterval(1e-5)
unbuilt = []
def watch(event, details):
    if event == "import" and details[0] == "pyqtgraph.Qt":
        unbuilt.extend(name for name in dir(QtWidgets) if name.startswith("Q") and name not in vars(QtWidgets))
sys.addaudithook(watch)
worker = threading.Thread(target=qt_classes.import_when_built, args=("pyqtgraph",))
worker.start()
qt_classes.start_building(application)
while worker.is_alive():
    application.processEvents()
    QtWidgets.QTreeWidget(), QtWidgets.QWizard()
print("pyqtgraph" in sys.modules, unbuilt, flush=True)
os._exit(0)
"""


def test_a_worker_imports_pyqtgraph_only_once_qts_classes_are_built():
    ended = python(BESIDE_AN_IMPORT, QT_QPA_PLATFORM="offscreen")
    assert (ended.returncode, ended.stdout) == (0, "True []\n"), ended.stderr
