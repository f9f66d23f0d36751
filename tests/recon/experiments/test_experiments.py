import csv
import io
import json
from pathlib import Path

import pytest
from oracles import pari

import recon

ELLIPTIC = "fixtures/released/a5ab37c/elliptic.forms.json"


def test_the_generator_against_pari():
    """Unscrambled, the forms are x^k dx/y, with x = x(P) + q."""
    sample = recon.sample(curve="x^5 + 3*x + 4", scramble=False)
    first, second = (
        [pari(c) for (c,) in form] for form in json.loads(sample.expansions(12).to_json())["forms"]
    )
    u, v = pari.Ser(first, "q"), pari.Ser(second, "q")
    x = second[0] / first[0] + pari("q")
    assert v == x * u
    assert u**2 * (x**5 + 3 * x + 4) == 1


def test_a_weierstrass_equation_is_not_taken_for_a_plane_curve():
    sample = recon.sample(curve="2*y^2 - x^5 - 2")
    assert (sample.model, sample.equations) == ("weierstrass", ("1/2*x^5 + 1",))


def test_the_generator_is_seeded():
    first, again, other = (
        recon.sample(3, point_degree=2, seed=s).expansions(5).to_json() for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--genus 4 --model plane",
        "--genus 4 --model conic_cover",
        "--genus 3 --model plane --point-kind weierstrass",
        "--genus 2 --point-degree 3 --point-kind conjugate",
        "--genus 2 --point-degree 2 --field-degree 3",
        "--curve x^6",
        "--curve x^3+1",
        "--curve x^5+x+3 --point-kind weierstrass --point-degree 2",
        "--curve a^2,b^4",
        "--curve y^4-x^6",
    ],
)
def test_samples_that_do_not_exist(command, options):
    code, out, err = command("experiment", "generate", *options.split())
    assert (code, out) == (2, "")
    assert err.startswith("error: ")


def test_generate_then_study(command, file):
    _, out, _ = command(
        "experiment", "generate", "--genus", 2, "--point-kind", "weierstrass", "--terms", 86
    )
    sharp, paper = json.loads(command("experiment", "study", file(out), "--json")[1])["studies"]
    assert (sharp["planned"], sharp["least"]) == (13, 13)
    assert paper["planned"] == 86
    assert 13 < paper["least"] < 86
    assert sharp["differential"] == 13  # no fewer terms determine a curve at such a point
    assert 13 < paper["differential"] < 86
    # At a Weierstrass point the orders are 0 and 2, so t has a double pole.
    (t,) = (row for row in paper["objects"] if row["name"] == "t")
    assert list(t.values())[1:] == ["[-2, 2]", "[-2, -2]", "B - 4", "B - 4"]


def test_no_measured_minimum_exceeds_its_bound(command, tmp_path):
    plot = tmp_path / "sweep.png"
    options = (
        "--genus 2-3 --point-degree 1,2 --point-kind generic,weierstrass,conjugate --format csv"
    )
    code, out, _ = command("experiment", "sweep", *options.split(), "--plot", plot)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert code == 0
    assert plot.read_bytes().startswith(b"\x89PNG")
    beside = [row for row in rows if row["point_kind"] in ("trigonal", "plane")]
    assert (len(rows), len(beside)) == (2 * 5 * 3 + 4, 4)
    assert all(int(row["least"]) <= int(row["planned"]) for row in rows)
    attained = {
        (r["point_degree"], r["point_kind"])
        for r in rows
        if r["method"] == "sharp" and r["least"] == r["planned"]
    }
    assert attained == {("1", "weierstrass"), ("2", "conjugate")}


def test_a_sweep_of_plane_curves():
    (row,) = recon.sweep([3], model="plane", methods=["sharp"]).rows
    assert row.planned == 17
    assert 14 <= row.least <= 17  # a quartic has 14 free coefficients


def test_what_if_is_marked_as_an_assumption(command):
    code, out, _ = command("experiment", "what-if", "--assume", "del_i=-1,2", "--assume", "dt=-3,0")
    assert code == 0
    assert out.startswith("19*g + 47 terms")
    assert "ASSUMED, not proved: ord dt lies in [-3, 0]" in out
    assert "Without the assumptions: 19*g + 48" in out


@pytest.mark.parametrize(("g", "m"), [(5, 1), (7, 1), (7, 3), (10, 2)])
def test_a_nodal_curve_is_cut_out_by_quadrics(g, m):
    """By Noether and Petri: it is neither hyperelliptic nor trigonal."""
    expansions = recon.sample(g, model="nodal", point_degree=m).expansions(4 * g // m)
    found = recon.reconstruct(expansions, simplify=False)
    assert (found.genus, found.point_degree) == (g, m)
    assert len(found.model.equations) == (g - 2) * (g - 3) // 2


def test_a_study_says_why_its_plan_is_below_that_for_any_curve():
    """A trigonal curve has the self-intersection 3g+6 on its scroll. The paper's bound is 19g+48."""
    found = recon.study(recon.sample(5, model="nodal", point_degree=5).expansions(6), "paper")
    assert found.planned == 21 // 5 + 1
    assert "is nonhyperelliptic, and that the point has degree 5" in str(found)
    assert "For any curve of genus 5 at any point it is 143." in str(found)
    asked = {"kind": found.kind, "point_degree": found.point_degree, "method": found.method}
    assert recon.plan(found.genus, **asked).terms == found.planned


def test_a_study_of_a_curve_on_no_surface():
    """Its quadrics take 3g-3 terms, and at most 4g-3. It skips the step that finds cubics."""
    found = recon.study(recon.sample(5, model="nodal").expansions(21))
    assert (found.least, found.differential) == (12, 17)


def test_a_study_of_a_general_curve_goes_below_its_quadrics():
    """In genus 10: 19g+48, 4g+5, 2g-3+r for r = 7 forms, and g+5. The quadrics take 27."""
    found = json.loads(recon.study(recon.sample(10, model="nodal").expansions(37)).to_json())
    keys = ("paper_bound", "worst_case", "general_bound", "least", "parameter_count")
    assert [found[key] for key in keys] == [238, 45, 24, 24, 15]


def test_a_study_of_terms_that_suffice_only_for_a_general_curve(command, file):
    forms = file(recon.sample(10, model="nodal").expansions(25).to_json())
    code, out, err = command("experiment", "study", forms)
    assert code == 0
    assert "24 prove this curve" in out
    assert "the paper's method is left out" in err


def test_a_study_needs_genus_two():
    with pytest.raises(recon.InputError, match="genus 2 and up"):
        recon.study(recon.load(Path(__file__).parents[2] / ELLIPTIC))


def test_a_sweep_sets_the_least_between_the_bounds_and_the_limit():
    found = recon.sweep([7], model=["trigonal", "nodal"], methods=["sharp", "paper"])
    assert found.summary("csv").splitlines() == [
        "g,m,kind,paper,worst case,general,least,full rank,parameters",
        "7,1,trigonal,181,33,17,21,12,12",  # a trigonal curve takes 2g+7
        "7,1,nodal,181,33,17,17,12,12",
    ]


def test_a_row_of_a_sweep_unpacks_as_released():
    row = recon.sweep([2], methods=["sharp"]).rows[0]
    assert tuple(row) == (2, 1, "generic", 0, "sharp", "tight", 13, 8)
