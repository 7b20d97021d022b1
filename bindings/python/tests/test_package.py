"""What the wheel installs, and the worked example."""

import json
import runpy
import signal
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np

import jsr_prove


def test_both_programs_with_their_exit_statuses(run, golden):
    Path("golden.json").write_text(json.dumps(golden))
    proved = run("jsr-prove", "golden.json")
    assert (proved.returncode, proved.stderr) == (0, "") and "(1+√5)/2" in proved.stdout
    verified = run("jsr-verify", "golden.cert.json", "--family", "golden.json")
    assert verified.returncode == 0 and "valid, and about your family" in verified.stdout

    assert run("jsr-prove", "golden.json", "--below", "1", "-o", "other.json").returncode == 1
    assert run("jsr-prove", "missing.json").returncode == 2
    Path("golden.json").write_text(json.dumps(golden[::-1]))
    assert run("jsr-verify", "golden.cert.json", "--family", "golden.json").returncode == 1
    assert run("jsr-verify").returncode == 2


def test_one_version(run):
    assert metadata.version("jsr-prove") == jsr_prove.__version__
    for name in ("jsr-prove", "jsr-verify"):
        assert run(name, "--version").stdout == f"{name} {jsr_prove.__version__}\n"


def test_the_program_answers_ctrl_c_itself(programs, hard):
    np.save("hard.npy", hard)
    command = [programs / "jsr-prove", "hard.npy", "--json", "-vv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as program:
        program.stderr.readline()
        program.send_signal(signal.SIGINT)
        out, errors = program.communicate()
    assert (program.returncode, json.loads(out)["stopped"]) == (3, "the search was interrupted")
    assert "KeyboardInterrupt" not in errors


def test_it_needs_no_other_package():
    script = """
import sys, jsr_prove
jsr_prove.prove([[[0.5, "1/3"], [1, 2j]]])._repr_html_()
print(sorted({"numpy", "scipy", "sympy", "pandas", "typing_extensions"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
    assert not metadata.requires("jsr-prove")


def test_the_stubs_describe_the_extension():
    assert (Path(jsr_prove.__file__).parent / "py.typed").exists()
    configuration = Path(__file__).parents[3] / "mypy.ini"
    command = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", configuration, "jsr_prove._native"]
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout


def test_the_controller_example(capsys):
    example = runpy.run_path(Path(__file__).parents[1] / "examples" / "controller.py")
    example["main"]()
    decisions = capsys.readouterr().out.splitlines()[:3]
    assert decisions == ["force cost 0.001: unstable", "force cost 0.01: unstable", "force cost 0.1: stable"]

    loops = example["closed_loops"](example["design"](0.1))
    theorem = jsr_prove.verify("controller.cert.json", family=loops)
    assert theorem.status == "exact" and theorem.upper < 1
    word = theorem.products[0]
    product = np.linalg.multi_dot([np.eye(3), *(loops[j - 1].astype(float) for j in word)])
    assert abs(max(abs(np.linalg.eigvals(product))) ** (1 / len(word)) - theorem.upper) < 1e-12
