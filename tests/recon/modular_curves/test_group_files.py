"""Groups in files, and when -I has to be added."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest

import recon
from recon.reading.stored.group_files import read_group

FAULTS = Path(__file__).parents[2] / "fixtures" / "faults"
X1_13 = "y^2 = x^6 - 4*x^5 + 6*x^4 - 2*x^3 + x^2 - 2*x + 1"
# Laid out as the LMFDB's download is, with its misplaced semicolons.
DOWNLOAD = """
// Magma code for modular curve with label 8.96.3.f.2

// Group data
level := 8;
// Elements that, together with Gamma(level), generate the group
gens := [[1, 0, 0, 7], [3, 0, 4, 7], [5, 0, 4, 7], [5, 4, 0, 3]];
ContainsMinus1 := true;
g := 3
;// gens := [];
gamma := None;
covers := ["level := 4"];
Pol<x,y,z> := PolynomialRing(Rationals(), 3);
model_0 := [y^2 - 2*x^8 + 32*z^8];
"""
GENERATORS = [[1, 0, 0, 7], [3, 0, 4, 7], [5, 0, 4, 7], [5, 4, 0, 3]]
FILES = {
    "the download": DOWNLOAD,
    "from Windows": DOWNLOAD.replace("\n", "\r\n").encode("utf-16"),
    "for Sage": f"# Group data\nlevel = 8\ngens = {GENERATORS}\ng = 3",
    "a universe": "level := 8; G := GL(2, Integers(level));\n"
    "gens := [G | [1,0,0,-1], [3,0,4,7],\n[5,0,4,7], [5,4,0,3]]; H := sub<G | gens>;",
    "JSON": json.dumps({"level": 8, "generators": GENERATORS}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_file_gives_the_curve(command, file, name):
    path = file(FILES[name], "curve.m")
    assert str(recon.modular(path).model) == "y^2 = 2*x^8 - 32"
    assert "y^2 = 2*x^8 - 2\n" in command("modular", path, "--acts-on", "rows")[1]
    planned = json.loads(command("plan", "--group", path, "--json")[1])
    assert planned["terms"] == recon.plan(group=recon.Group(8, GENERATORS)).terms


def test_a_batch_of_downloads_and_objects(file, tmp_path):
    file(DOWNLOAD, "a.m"), file("level := 8; gens := Generators(H);", "b.m")
    out, group = tmp_path / "out.jsonl", recon.Group(8, GENERATORS, "rows", acts_on="rows")
    recon.batch([tmp_path, FAULTS / "group_as_magma.m", group], out, jobs=1)
    lines = {line["label"]: line for line in map(json.loads, out.read_text().splitlines())}
    assert "gens is computed here" in lines.pop("b")["error"]
    assert {label: f"y^2 = {line['model']['f']}" for label, line in lines.items()} == {
        "8.96.3.f.2": "y^2 = 2*x^8 - 32",
        "rows": "y^2 = 2*x^8 - 2",
        "group_as_magma": X1_13,
    }
    assert "-I was added" in lines["group_as_magma"]["notes"][0]


def test_a_download_brings_its_label(file):
    coloured = DOWNLOAD.replace("level := 8;", "\x1b[32mlevel\x1b[0m := 8;")
    for given in (DOWNLOAD, DOWNLOAD.replace(" ", "\u00a0"), file(coloured, "curve.m")):
        assert recon.modular(given).label == "8.96.3.f.2"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DOWNLOAD + "gens := [Transpose(A) : A in gens];", "line 15: gens is computed"),
        (DOWNLOAD + "Append(~gens, [1, 1, 0, 1]);", "gens is computed"),
        (DOWNLOAD + "gens cat:= [[1, 1, 0, 1]];", "gens is computed"),
        (DOWNLOAD + "level := 16;", "level is assigned again"),
        (DOWNLOAD.replace("level := 8", "N := 8"), "does not assign `level`"),
        (DOWNLOAD.replace("level := 8", "level := 2^3"), "the level must be an integer"),
        (DOWNLOAD.partition(", [5, 4")[0], "never closed"),
        (recon.example("X0-23").to_json(), "no group was found"),
    ],
    ids=range(8),
)
def test_what_is_refused(command, file, text, cause):
    code, _, err = command("modular", file(text, "curve.m"))
    assert code == 2
    assert cause in err


def test_a_missing_file_is_not_taken_for_a_name(command):
    assert "cannot read '13.m'" in command("modular", "13.m")[2]


def test_the_commands_say_when_minus_one_was_added(command):
    path = FAULTS / "group_as_magma.m"
    assert "-I was added" in command("modular", path)[1]
    assert "-I was added" in command("plan", "--group", path)[2]
    assert "-I" not in command("modular", "X1(13)")[1]


@pytest.mark.parametrize("N", [2, 3, 4, 5, 8, 9, 12])
def test_minus_one_against_a_list_of_the_group(N):
    choose, seen = random.Random(N), set()
    for _ in range(150):
        generators = [[choose.randrange(N) for _ in range(4)] for _ in range(choose.choice([1, 2]))]
        with suppress(recon.InputError):
            notes, elements = recon.Group(N, generators).notes, [(1, 0, 0, 1)]
            found = set(elements)
            for a, b, c, d in elements:
                for e, f, g, h in generators:
                    product = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
                    if (A := tuple(x % N for x in product)) not in found:
                        found.add(A)
                        elements.append(A)
            assert bool(notes) == ((N - 1, 0, 0, N - 1) not in found)
            seen.add(bool(notes))
    assert seen


SCRIPT = "level := 13;\ngens := [[1,1,0,1],[1,0,0,2]];\n"


@pytest.mark.parametrize(
    "statement",
    [
        "gens[2][4] := 6;",
        "gens[2, 4] := 6;",
        "gens[2][4] +:= 4;",
        "level, k := Explode([16, 2]);",
        "k, level, _ := Explode([2, 16, 0]);",
        "gens[1], k := Explode([[1,2,0,1], 2]);",
        "a[1], gens[1][2],\n k := f();",
        "if k gt 1 then level, k := f(); end if;",
        "for i := 1 to 2 do gens[i], k := f(); end for;",
        "case k: when 1: level := 16; end case;",
        "level div:= 13;",
        "gens join:= {A};",
        "Reverse(~gens[1]);",
        "K<level> := QuadraticField(2);",
        "[level, k] = [16, 2];",
        "(k, level) = (2, 16)",
        "for(i = 1, 2, gens[i][2] = 0);",
        "level++;",
        "gens[0].reverse()",
        "del gens[0]",
        "for level in [16]: pass",
        "r := rec<RF | a := 1>; level, k := f();",
    ],
)
def test_a_script_that_changes_its_group_is_refused(statement):
    with pytest.raises(recon.InputError, match="(gens|level) is (computed|assigned again)"):
        recon.plan(group=SCRIPT + statement)


@pytest.mark.parametrize(
    "statement",
    [
        "r := rec<RF | level := level, gens := gens>;",
        "r := rec<RF |\n  pair := <1, 2>,\n  level := 16,\n  gens := [[1,0,0,1]]\n>;",
        "Append(~all, rec<RF | f := map<A -> B | x :-> x>, level := 16>);",
        "r`level := 16;",
        "r`gens[1] := 16;",
        "X := Curve(G : level := 16, gens := []);",
        "a, b := f(level, gens);",
        "sizes[level] := #gens;",
        "n := 2*level where level := 16;",
        "for A in gens do print A, level; end for;",
    ],
)
def test_a_script_that_only_uses_its_group_is_read(statement):
    assert read_group(SCRIPT + statement) == read_group(SCRIPT)
