"""Pictures, which must be those that the command draws."""

from pathlib import Path

import pytest

import sqrtpoly
from support import command


def test_minima_from_results_and_from_files(tmp_path: Path) -> None:
    drawn = command("plot", "minima", "5..41", "--title", "-a <b>")
    results = (sqrtpoly.minimum(p) for p in sqrtpoly.primes("5..41"))
    assert sqrtpoly.plot_minima(results, title="-a <b>")._repr_svg_() == drawn
    file = tmp_path / "minima.csv"
    file.write_text(command("min", "3..37", "--format", "csv"))
    for primes in ["5..41", sqrtpoly.primes("5..41")]:
        both = sqrtpoly.plot_minima([file, sqrtpoly.minimum(41)], primes=primes, title="-a <b>")
        assert both.svg == drawn


def test_degrees_from_a_result_and_from_a_file(tmp_path: Path) -> None:
    file, picture = tmp_path / "degrees.json", tmp_path / "degrees.svg"
    file.write_text(command("degrees", 41, 97, "--ts", "--format", "json"))
    sqrtpoly.plot_degrees(file, p=97, ts=True).save(picture)
    assert picture.read_text() == command("plot", "degrees", 97, "--ts", "--from", file)
    assert picture.read_text() == sqrtpoly.plot_degrees(sqrtpoly.degrees(97, ts=True)).svg


def test_errors_name_their_cause(tmp_path: Path) -> None:
    file = tmp_path / "minima.csv"
    file.write_text("p,status,degree,lower_bound\n41,proved,many,17\n")
    with pytest.raises(ValueError, match="line 2"):
        sqrtpoly.plot_minima(file)
    with pytest.raises(ValueError, match="no results"):
        sqrtpoly.plot_minima([])
    with pytest.raises(TypeError, match="a Minimum or a path is needed, not int"):
        sqrtpoly.plot_minima([41])
    with pytest.raises(ValueError, match="pass p"):
        sqrtpoly.plot_degrees(file)
    with pytest.raises(ValueError, match=r"should end in \.svg"):
        sqrtpoly.plot_degrees(sqrtpoly.degrees(13)).save(file)
