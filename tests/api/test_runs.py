"""Exit statuses, outputs written whole, the cache, and jobs."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import escgoal
from escgoal.analyses.running import batch, cache
from escgoal.analyses.running.fitting import Fitter
from escgoal.reports.progress import Progress
from studies import simulate
from tests.helpers import COUNTS, one, results_in, simulated_pairs


@pytest.fixture
def pairs(tmp_path):
    return simulated_pairs(tmp_path / "s.csv")


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_results_hold_the_documented_keys(pairs, run, tmp_path):
    assert (
        run("fit", pairs, "--set", 'goal={type="BEG", lower=5000, upper=9000}', "--out", tmp_path / "out").status == 0
    )
    found = results_in(tmp_path / "out")["s"]
    assert (found["format"], found["stock"], found["model"], found["diagnostics"]["converged"]) == (
        1,
        "s",
        "brood-table",
        True,
    )
    for name in (
        "ln_alpha",
        "beta",
        "sigma",
        "phi",
        "S_max",
        "S_eq",
        "S_msy",
        "U_msy",
        "MSY",
        "S_msy_uncorrected",
        "S_gen",
    ):
        assert {"2.5", "5", "10", "90", "95", "97.5"} <= set(found["parameters"][name]["quantiles"])
        assert found["parameters"][name]["ess"] >= 400
    assert {"n", "ln_alpha", "beta", "sigma", "S_msy"} <= set(found["regression"])
    assert sorted(year for name in ("below", "within", "above", "missing") for year in found["status"][name]) == list(
        range(1990, 2020)
    )
    with np.load(tmp_path / "out/s/draws.npz", allow_pickle=False) as draws:
        assert np.median(draws["S_msy"]) == pytest.approx(found["parameters"]["S_msy"]["median"])


def test_one_bad_stock_does_not_stop_the_rest(write, run, tmp_path):
    table = write("s.csv", "stock,year,escapement\nGood,2000,5\nBad,2000,-5\nWorse,20x0,5\n")
    result = run("memo", table, "--out", tmp_path / "out", "--format", "html")
    assert (result.status, list(results_in(tmp_path / "out"))) == (1, ["good"])
    assert "row 3" in result.errors and "row 4" in result.errors
    assert "are left out of it" in (tmp_path / "out/memo.html").read_text(encoding="utf-8")


def test_a_fit_that_does_not_converge_exits_with_3(pairs, run, tmp_path):
    result = run("fit", pairs, "--set", "sampler.max_draws=20", "--out", tmp_path)
    assert (result.status, results_in(tmp_path)["s"]["diagnostics"]["converged"]) == (3, False)


@pytest.mark.parametrize(("failure", "status"), [(OSError(errno.ENOSPC, "full"), 2), (KeyboardInterrupt(), 130)])
def test_a_full_disk_or_an_interrupt_leaves_the_last_good_outputs(write, run, tmp_path, monkeypatch, failure, status):
    table, out = write("s.csv", COUNTS), tmp_path / "out"
    run("fit", table, "--out", out)
    before, whole = snapshot(out), Path.write_bytes

    def half(path, content):
        whole(path, content[:10])
        if content.startswith(b"{"):
            raise failure

    monkeypatch.setattr(Path, "write_bytes", half)
    assert run("fit", table, "--set", "multiplier=2", "--out", out).status == status
    assert snapshot(out) == before


def test_a_pdf_held_open_gives_a_clear_message(write, run, tmp_path, monkeypatch):
    held, opened = write("out/memo.pdf", "old"), os.open

    def locked(path, *arguments, **options):
        if path == held:
            raise PermissionError(errno.EACCES, "in use")
        return opened(path, *arguments, **options)

    monkeypatch.setattr(os, "open", locked)
    result = run("memo", write("s.csv", COUNTS), "--out", held.parent)
    assert (result.status, held.read_bytes(), (held.parent / "memo.html").exists()) == (1, b"old", True)
    assert "If it is open in a viewer, close it" in result.errors


def test_inputs_are_never_written_to(write, run, tmp_path):
    table = write("by-year/by-year.csv", COUNTS)
    result = run("fit", table, "--out", tmp_path)
    assert (result.status, table.read_text(encoding="utf-8")) == (2, COUNTS)


def test_a_status_update_does_not_replace_a_fit(pairs, run, tmp_path):
    run("fit", pairs, "--out", tmp_path / "out")
    run("status", pairs, "--out", tmp_path / "out", "--format", "html")
    assert "S_msy" in results_in(tmp_path / "out")["s"]["parameters"]
    assert (tmp_path / "out/s/status.json").exists()


def test_only_what_determines_a_fit_causes_a_refit(tmp_path):
    fitter, pairs = Fitter(), simulated_pairs(tmp_path / "own.csv", seed=41)
    fitter.fit(one(pairs))
    assert fitter.is_ready(one(pairs, name="Other", finding={"type": "SEG", "lower": 5}))
    for change in (
        {"sampler__seed": 77},
        {"model__errors": "independent"},
        {"priors__beta": {"median": 1e-4, "cv": 1}},
        {"multiplier": 1.0001},
    ):
        assert not fitter.is_ready(one(pairs, **change))


def test_a_damaged_cache_entry_is_ignored(tmp_path, monkeypatch):
    monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "cache"))
    stock = one(simulated_pairs(tmp_path / "s.csv", seed=91), sampler__seed=91)
    first = Fitter().fit(stock).posterior
    (entry,) = cache.cache_folder().glob("fits/*")
    entry.write_bytes(entry.read_bytes()[:5000])
    assert np.array_equal(Fitter().fit(stock).posterior["S_msy"], first["S_msy"])


def test_another_year_or_stock_reuses_the_compiled_program(tmp_path):
    from escgoal.analyses.bayes import fit, programs

    rng = np.random.default_rng(0)
    tables = [
        simulate.run_table(tmp_path / f"{n}.csv", simulate.population(simulate.Truth(beta=1 / n**3), n, rng), rng)
        for n in (30, 31, 38)
    ]
    assert len({id(programs.program_for(fit.model_of(one(table)))) for table in tables}) == 1


def test_any_number_of_jobs_gives_the_same_numbers(tmp_path):
    tables = [simulated_pairs(tmp_path / f"{n}.csv", seed=n) for n in range(3)]
    scenario = {"scenario": [{"name": "Shorter", "model": {"years": [1995, 2019]}}]}
    for jobs in (1, 2):
        escgoal.fit(tables, out=tmp_path / f"out{jobs}", overrides=scenario, jobs=jobs, cache=False, seed=5)
    assert results_in(tmp_path / "out1") == results_in(tmp_path / "out2") != {}


@pytest.mark.parametrize("command", [["status", "--format", "html"], ["check"], ["memo", "--format", "html"]])
def test_jax_is_not_imported_without_a_new_fit(pairs, tmp_path, command):
    escgoal.assess(one(pairs))
    arguments = [sys.executable, "-X", "importtime", "-m", "escgoal", *command, pairs]
    imported = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert "escgoal.data.load" in imported and "jax" not in imported


def test_the_forecast_refits_are_shared_among_the_jobs(tmp_path, monkeypatch):
    shared = []
    monkeypatch.setattr(batch, "spread", lambda task, stocks, workers, *_: shared.append((len(stocks), workers)) or [])
    path = simulated_pairs(tmp_path / "s.csv", seed=77)
    (stock,) = escgoal.load(path, overrides={"analysis.prediction.broods": 3})
    monkeypatch.setattr(batch, "assess", lambda stock, _: stock)
    assert list(batch.assess_all([stock], lambda a: a.id, 3, False, Progress(False))) == ["s"]
    # Two curves and three kinds of error, each before three broods and then with all.
    assert shared == [(2 * 3 * 4, 3)]
