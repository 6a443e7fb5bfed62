"""The package as it is installed, and the examples of its manual."""

import doctest
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import sqrtpoly
from cluster import Cluster
from support import ROOT, command


def test_the_command_is_installed_with_its_exit_statuses() -> None:
    assert command("--version") == f"sqrtpoly {sqrtpoly.__version__}\n"
    assert metadata.version("sqrtpoly") == sqrtpoly.__version__
    assert "counterexample" in command("check", 13, "x^2", "--format", "json", status=1)
    assert command("min", 91, status=2) == "error: 91 is not prime: it is divisible by 7\n"


def test_optional_packages_are_not_needed() -> None:
    program = """
import sys
sys.modules.update(dict.fromkeys(["distributed", "flint", "sympy", "tqdm"]))
import sqrtpoly
print(sqrtpoly.minimum(41).degree)
import sqrtpoly.dask
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "17\n"
    assert done.stderr.endswith("install sqrtpoly[dask]\n")


@pytest.mark.usefixtures("client")
def test_the_manual(cluster: Cluster, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    manual = ROOT / "docs/python.md"
    text = re.sub(r"(?m)^```.*$", "", manual.read_text(encoding="utf-8"))
    names = {"address": cluster.address}
    examples = doctest.DocTestParser().get_doctest(text, names, manual.name, str(manual), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0
    assert [name for name in sqrtpoly.__all__ if not re.search(rf"\b{name}\b", text)] == []
