"""Writes seeded random families with NumPy, pandas, SciPy, SymPy and Octave, and has jsr-prove read them.

Each file must be read as the family that was written. Those that leave the family open may be refused instead.

Usage: round_trip.py JSR_PROVE [SEED [FOLDER]], where FOLDER keeps the files.
"""

import cmath
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import sympy

# Matrices and dimension. They include cubes, rows that wrap, and counts that could pass for a dimension.
SHAPES = [(1, 2), (2, 2), (4, 2), (2, 3), (3, 4), (2, 8), (1, 16), (2, 1)]
KINDS = ["binary", "integer", "real", "complex"]

# The error that a file may have, relative to the largest entry.
ALL_DIGITS = 1e-14
DISPLAYED = 1e-3


@dataclass
class Case:
    path: Path
    family: np.ndarray
    may_be_refused: bool
    tolerance: float
    flags: tuple


class Folder:
    """Hands out the files for one family, and remembers what each must be read as."""

    def __init__(self, path, family):
        path.mkdir(parents=True)
        self.path = path
        self.family = family
        self.cases = []

    def file(self, name, may_be_refused=False, tolerance=ALL_DIGITS, flags=(), family=None):
        expected = self.family if family is None else family
        self.cases.append(Case(self.path / name, expected, may_be_refused, tolerance, flags))
        return self.path / name

    def text(self, name, text, **expectations):
        self.file(name, **expectations).write_text(text + "\n", encoding="utf-8")


def random_family(random, kind, count, size):
    shape = (count, size, size)
    if kind == "binary":
        return random.integers(0, 2, shape)
    if kind == "integer":
        return random.integers(-3, 13, shape)
    real = random.normal(size=shape) * 10.0 ** random.integers(-1, 3) * (random.random(shape) < 0.8)
    return real if kind == "real" else real + 1j * random.integers(-8, 9, shape) / 4


def write_numpy(folder, random):
    family = folder.family
    count, size, _ = family.shape
    named = {f"A{k + 1}": matrix for k, matrix in enumerate(family)}
    last = np.moveaxis(family, 0, 2)
    np.save(folder.file("stack.npy", may_be_refused=count == size), family)
    np.save(folder.file("last.npy", flags=("--axis", "last")), np.asfortranarray(last))
    np.savez_compressed(folder.file("named.npz"), **named)
    with folder.file("appended.npy").open("wb") as file:
        for matrix in family:
            np.save(file, matrix)
    with folder.file("savetxt.txt").open("w") as file:
        for name, matrix in named.items():
            np.savetxt(file, matrix, delimiter=" ,\t;"[count % 4], header=name)
    folder.text("tolist.txt", repr(family.tolist()))
    folder.text("scalars.txt", repr([[list(row) for row in matrix] for matrix in family]))
    if family.dtype != complex:
        folder.text("last.json", json.dumps(last.tolist()), flags=("--axis", "last"))
    for k in range(3):
        options = {
            "precision": random.choice([5, 8, 17]),
            "linewidth": random.choice([20, 40, 75, 200]),
            "suppress": bool(random.integers(2)),
            "sign": str(random.choice(["-", "+", " "])),
            "floatmode": str(random.choice(["fixed", "unique", "maxprec", "maxprec_equal"])),
            "threshold": random.choice([40, 1000]),
        }
        shown = {"tolerance": DISPLAYED, "may_be_refused": family.size > options["threshold"] or size == 1}
        with np.printoptions(**options):
            folder.text(f"print-stack-{k}.txt", str(family), **shown)
            folder.text(f"print-last-{k}.txt", str(last), flags=("--axis", "last"), **shown)
            folder.text(f"print-each-{k}.txt", "\n".join(map(str, family)), **shown)
            folder.text(f"print-named-{k}.txt", "\n".join(f"{name} =\n {m}" for name, m in named.items()), **shown)
            folder.text(f"repr-list-{k}.txt", repr(list(family)), **shown)
            folder.text(f"repr-dict-{k}.txt", repr(named), **shown)
            folder.text(f"session-{k}.txt", "\n".join(f">>> {name}\n{m!r}" for name, m in named.items()), **shown)
    if count != size and size > 1:
        folder.text("print-last-unflagged.txt", str(last), tolerance=DISPLAYED, may_be_refused=True)


def write_pandas(folder):
    family = folder.family
    size = family.shape[1]
    names = [f"x{k}" for k in range(size)]
    labellings = {"numbers": {}, "columns": {"columns": names}, "names": {"columns": names, "index": names}}
    for labelling, labels in labellings.items():
        frames = [pd.DataFrame(matrix, **labels) for matrix in family]
        csv_options = {
            "default": ({}, False),
            "semicolons": ({"sep": ";", "decimal": ","}, family.dtype == complex),
            "index-label": ({"index_label": "state"}, False),
            "quoted": ({"quoting": 1}, False),
            "no-index": ({"index": False}, labelling == "numbers"),
            "no-header": ({"header": False}, True),
        }
        for name, (options, is_open) in csv_options.items():
            if size > 1 and (name != "no-header" or len(frames) == 1):
                text = "".join(frame.to_csv(**options) for frame in frames)
                folder.text(f"{labelling}-{name}.csv", text, may_be_refused=is_open)
        if size == 1:
            continue
        shown = {"tolerance": DISPLAYED}
        folder.text(f"{labelling}.txt", "\n".join(frame.to_string() for frame in frames), **shown)
        folder.text(f"{labelling}-wrapped.txt", "\n\n".join(f.to_string(line_width=60) for f in frames), **shown)
        printed = "\n".join(map(str, frames))
        folder.text(f"{labelling}-print.txt", printed, may_be_refused="..." in printed, **shown)
        if family.dtype != complex:
            folder.text(f"{labelling}.md", "\n\n".join(frame.to_markdown() for frame in frames), **shown)
            with pd.ExcelWriter(folder.file(f"{labelling}.xlsx")) as writer:
                for k, frame in enumerate(frames):
                    frame.to_excel(writer, sheet_name=f"Sheet{k + 1}", startrow=k, startcol=size % 3)
    frame = pd.DataFrame(family[0])
    if size > 1:
        text = "".join(pd.DataFrame(matrix).to_csv(index=False) for matrix in family)
        folder.text("header-flag.csv", text, flags=("--header",))
    if family.dtype != complex:
        for orient in ["values", "split", "columns", "index", "records", "table"]:
            text = frame.to_json(orient=orient)
            folder.text(f"{orient}.json", text, family=family[:1], tolerance=1e-8, may_be_refused=orient != "values")


def write_scipy_and_sympy(folder):
    family = folder.family
    cell = np.empty(len(family), dtype=object)
    cell[:] = [scipy.sparse.csc_matrix(matrix * 1.0) for matrix in family]
    scipy.io.savemat(folder.file("sparse-cell.mat"), {"M": cell}, do_compression=True)
    scipy.io.mmwrite(folder.file("first.mtx", family=family[:1]), scipy.sparse.coo_matrix(family[0]))
    if family.shape[1] > 4:
        return
    eighths = [sympy.Matrix(np.round(matrix * 8)).applyfunc(sympy.nsimplify) / 8 for matrix in family]
    exact = [matrix + sympy.sqrt(3) / 2 * sympy.eye(matrix.rows) * k for k, matrix in enumerate(eighths)]
    expected = {"family": np.array([np.array(matrix, dtype=complex) for matrix in exact])}
    folder.text("sympy-str.txt", str(exact), **expected)
    folder.text("sympy.tex", ", ".join(map(sympy.latex, exact)), **expected)
    for unicode in [False, True]:
        drawn = "\n\n".join(sympy.pretty(matrix, use_unicode=unicode, wrap_line=False) for matrix in exact)
        folder.text(f"sympy-pretty-{unicode}.txt", drawn, may_be_refused=True, **expected)


def octave_commands(folder):
    """The commands that make Octave write the family."""
    family = folder.family
    scipy.io.savemat(folder.path / "source.mat", {"N": np.moveaxis(family * 1.0, 0, 2)})
    names = [f"A{k + 1}" for k in range(len(family))]
    commands = [f"clear; format; load('{folder.path}/source.mat');"]
    commands += [f"{name} = N(:, :, {k + 1});" for k, name in enumerate(names)]
    commands.append(f"M = {{{', '.join(names)}}}; S = cellfun(@sparse, M, 'UniformOutput', false);")
    commands.append("modes = struct('A', M, 'label', 'on'); title = 'a # b'; steps = 1:5;")
    is_cube = len(family) == family.shape[1]
    saved = {"each": names, "cell": ["M"], "sparse": ["S"], "pages": ["N"], "struct": ["modes"]}
    saved["workspace"] = [*names, "M", "title", "steps"]
    for option in ["-text", "-v7"]:
        for name, variables in saved.items():
            is_open = name == "pages" and option == "-v7" and is_cube or family.shape[1] == 1
            path = folder.file(f"octave-{name}{option}.mat", may_be_refused=is_open)
            commands.append(f"save {option} {path} {' '.join(variables)}")
    commands.append(f"dlmwrite('{folder.file('dlmwrite.csv', family=family[:1])}', A1);")
    printed = {"mat2str": ("format", "cellfun(@(A) disp(mat2str(A)), M)", ALL_DIGITS * 10)}
    for style in ["short", "long", "short e", "short g", "rat"]:
        printed[style.replace(" ", "-")] = (f"format {style}", ", ".join(names), DISPLAYED)
    printed["cell"] = ("format", "M", DISPLAYED)
    printed["pages"] = ("format; format compact", "N", DISPLAYED)
    for name, (style, command, tolerance) in printed.items():
        is_open = family.shape[1] == 1 or name == "rat"
        path = folder.file(f"octave-{name}.txt", tolerance=tolerance, may_be_refused=is_open)
        commands.append(f"{style}; file = fopen('{path}', 'w'); fputs(file, evalc('{command}')); fclose(file);")
    return commands


def value(entry):
    python = re.sub(r"(?<=\d)i", "j", entry.replace("^", "**"))
    return eval(python, {"sqrt": cmath.sqrt, "i": 1j})


def fault(prover, case):
    """What is wrong with the way that the file is read, if anything."""
    run = subprocess.run([prover, "convert", case.path, *case.flags], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return None if run.returncode == 2 and case.may_be_refused else f"exit {run.returncode}: {run.stderr.strip()}"
    matrices = json.loads(run.stdout)["matrices"]
    read = np.array([[[value(entry) for entry in row] for row in matrix] for matrix in matrices])
    if read.shape != case.family.shape:
        return f"MISREAD with the shape {read.shape}"
    error = np.abs(read - case.family).max()
    return f"MISREAD by {error}" if error > case.tolerance * np.abs(case.family).max() else None


def check(prover, cases):
    faults = [(case.path, found) for case in cases if (found := fault(prover, case))]
    for path, found in faults:
        print(f"{path}: {found}")
    print(f"round-trip: {len(cases) - len(faults)} passed, {len(faults)} failed")
    return len(faults)


def write_all(root, seed):
    random = np.random.default_rng(seed)
    cases = []
    commands = []
    for k, (count, size) in enumerate(SHAPES):
        for kind in [KINDS[(k + seed) % 4], KINDS[(k + seed + 2) % 4]]:
            folder = Folder(root / f"{kind}-{count}x{size}", random_family(random, kind, count, size))
            write_numpy(folder, random)
            write_pandas(folder)
            write_scipy_and_sympy(folder)
            commands += octave_commands(folder)
            cases += folder.cases
    script = root / "write.m"
    script.write_text("\n".join(commands) + "\n")
    subprocess.run(["octave-cli", "--quiet", "--norc", "--no-history", script], check=True)
    return cases


def main():
    seed = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(sys.argv[3] if len(sys.argv) > 3 else scratch)
        return 1 if check(sys.argv[1], write_all(root, seed)) else 0


if __name__ == "__main__":
    sys.exit(main())
