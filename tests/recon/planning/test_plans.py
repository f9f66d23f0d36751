import ast
import json
import re
from pathlib import Path

import pytest
from oracles import pari

import recon

# Table 1 of van Bommel, Costa, Poonen and Srinivasan.
TABLE = [
    ("omega_j", "0", "2*g-2", "B", "B-2*g+2"),
    ("omega_j'", "0", "2*g-2", "B", "B-2*g+2"),
    ("t", "-2", "2", "B-2*g", "B-2*g+2"),
    ("dt", "-3", "1", "B-2*g-1", "B-2*g-2"),
    ("t^i d/dt", "-1", "3", "B-2*g-3", "B-2*g-2"),
    ("del_i", "-1", "3", "B-2*g-3", "B-2*g-6"),
    ("M(del_0,del_1,del_2)", "-d", "3*d", "B-2*g-d-2", "B-2*g-4*d-2"),
    ("f", "-4", "4", "B-2*g-10", "B-2*g-6"),
    ("df", "-5", "5", "B-2*g-11", "B-2*g-16"),
    ("y", "-2*g-3", "5", "B-4*g-19", "B-2*g-16"),
    ("h", "-4*g-6", "10", "B-6*g-22", "B-2*g-16"),
    ("hG", "-5*g-9", "3*g+19", "B-11*g-23", "B-6*g-14"),
    ("F-hG", None, None, "B-11*g-23", None),
    ("omega_1 R_j, S omega_j", "-g/2", "7*g/2-2", "B-9*g/2-2", "B-4*g-2"),
]


def cells(row):
    values = [*(row["valuation"] or (None, None)), row["absolute"], row["relative"]]
    return (row["name"], *(value and value.replace(" ", "") for value in values))


def test_every_cell_of_the_papers_table(command):
    code, out, _ = command("table", "--json")
    assert code == 0
    assert [cells(row) for row in json.loads(out)["rows"]] == TABLE


def test_the_table_for_one_genus():
    for row, expected in zip(recon.table(4).rows, TABLE, strict=True):
        assert pari(row["absolute"]) == pari(f"subst({expected[3]}, g, 4)")


def test_the_papers_bound_and_its_steps():
    plan = recon.plan(method="paper")
    steps = {step.name.split(":")[0]: step for step in plan.steps}
    assert (plan.terms, plan.formula) == (None, "19*g + 48")
    assert [name for name, step in steps.items() if step.binding] == ["Step 5"]
    assert steps["Step 6"].formula == "17*g/2 + 1"
    assert steps["Step 3"].formula == "2*g + 11"
    assert [line.split()[0] for line in plan.binding.path[:2]] == ["F-hG", "hG"]


def test_the_tight_rules():
    rows = {row["name"]: row["absolute"] for row in recon.table(rules="tight").rows}
    assert [rows[name] for name in ("y", "h", "hG")] == [
        "B - 4*g - 9",
        "B - 6*g - 12",
        "B - 7*g - 15",
    ]
    assert recon.plan(method="paper", rules="tight").formula == "15*g + 40"


@pytest.mark.parametrize(
    ("options", "terms"),
    [
        ("--genus 3", 17),
        ("--genus 3 --point-degree 4", 6),
        ("--genus 11 --kind hyperelliptic", 49),
        ("--genus 11", 49),
        ("--genus 3 --method paper", 105),
        ("--group X0(23)", 13),
    ],
)
def test_the_headline_figures(command, options, terms):
    assert json.loads(command("plan", "--json", *options.split())[1])["terms"] == terms
    assert command("plan", *options.split())[1].startswith(f"{terms} terms suffice")


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ("--genus 0 --degree 1", "any point."),
        ("--group X1(5)", "including the map to the j-line."),
        ("--group X0(23) --j-map", "including the map to the j-line."),
        ("--genus 2 --function-degree 3", "including a function of degree 3."),
    ],
)
def test_the_headline_says_what_the_terms_include(command, options, ending):
    assert command("plan", *options.split())[1].splitlines()[0].endswith(ending)


@pytest.mark.parametrize("m", range(1, 13))
def test_the_sharp_bounds(m):
    formula = recon.plan(point_degree=m).formula
    for g in range(2, 31):
        stated = 4 * g + 5 if m == 1 else max(3, (4 * g + 4) // m + 2)
        bound = recon.plan(g, point_degree=m, kind="hyperelliptic").terms
        # A point of odd degree is not conjugate to its involute, which can only save terms.
        assert bound == stated if m == 1 or m % 2 == 0 else bound <= stated
        if g > 2:
            other = recon.plan(g, point_degree=m, kind="nonhyperelliptic").terms
            assert other == {3: 16, 6: 25}.get(g, max(4 * g - 4, 3 * g + 6)) // m + 1
            bound = max(bound, other)
        assert recon.plan(g, point_degree=m).terms == bound
        assert eval(formula, {"g": g, "floor": int, "max": max}) >= bound


def test_every_curve_takes_4g_plus_5():
    assert recon.plan().formula == "4*g + 5"


def test_the_readable_plan_shows_what_could_be_saved():
    text = str(recon.plan(11))
    assert "paper's method needs 257" in text
    assert 'kind="nonhyperelliptic": 41' in text
    assert "point_degree=2: 26" in text


def test_one_declared_range_moves_the_table_the_bound_and_the_terms_read():
    def observe(assume):
        absolute = {row["name"]: row["absolute"] for row in recon.table(assume=assume).rows}["hG"]
        result = recon.reconstruct(recon.example("X0-23"), "paper", assume=assume)
        return (
            absolute,
            recon.plan(method="paper", assume=assume).formula,
            result.terms_used,
            result.assumptions,
        )

    assert observe(None) == ("B - 11*g - 23", "19*g + 48", 86, ())
    assert observe({"dt": (-3, 4)}) == (
        "B - 11*g - 26",
        "19*g + 51",
        89,
        ("ord dt lies in [-3, 4]",),
    )
    assert observe({"omega_j'": (0, "g - 1")})[1:3] == ("18*g + 49", 85)


def test_a_false_assumption_gives_an_error_and_no_curve():
    with pytest.raises(recon.ReconError, match="ASSUMED"):
        recon.reconstruct(recon.example("X0-23"), "paper", assume={"t": (0, 2)})


def source_nodes():
    for path in Path(recon.__file__).parent.rglob("*.py"):
        yield from ((path.name, node) for node in ast.walk(ast.parse(path.read_text())))


def test_no_count_of_zeros_becomes_a_number_of_terms_by_hand():
    """A `Step` may divide zeros among m conjugates. Only a plan adds the term that decides."""
    by_hand = re.compile(r"\(.*// (\w+\.)?m\b.*\) \+ \d+|[^()]*// (\w+\.)?m\b \+ \d+")
    sums = ((name, node) for name, node in source_nodes() if isinstance(node, ast.BinOp))
    assert by_hand.fullmatch("2 * poles // self.m + 1")
    assert [name for name, node in sums if by_hand.fullmatch(ast.unparse(node))] == []


def test_no_loop_asks_a_supply_again():
    asking = re.compile(r"\.(fetch|require|expansions)\(")
    loops = ((name, node) for name, node in source_nodes() if isinstance(node, ast.While))
    assert [name for name, loop in loops if asking.search(ast.unparse(loop))] == []


def test_no_bound_is_written_into_the_source():
    code = [
        re.sub(r'""".*?"""', "", path.read_text(), flags=re.S)
        for path in Path(recon.__file__).parent.rglob("*.py")
    ]
    assert not re.search(r"\b19 ?\*|\+ ?48\b|4 ?\* ?(s\.)?g(enus)? ?\+ ?5", "\n".join(code))


@pytest.mark.parametrize(
    "options",
    [
        "--genus 1 --degree 2",
        "--genus 2 --degree 4",
        "--genus 1000",
        "--genus 2 --kind nonhyperelliptic",
        "--point-degree 0",
        "--assume nothing=0,1",
        "--method paper --assume dt=3,1",
        "--method paper --assume dt=x,1",
        "--method paper --assume dt",
        "--group X0(23) --genus 2",
    ],
)
def test_bad_plans(command, options):
    code, out, err = command("plan", *options.split())
    assert (code, out) == (2, "")
    assert err.startswith("error: ")
