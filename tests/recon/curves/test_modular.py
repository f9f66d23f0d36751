import json
from copy import copy

import pytest
from oracles import Counter, pari, same_curve

import recon
from recon.modular_curves.forms.basis import ModularForms
from recon.modular_curves.forms.sites import sites_of

# The standard equations y^2 = f(x) in the literature.
PUBLISHED = {
    "X0(22)": "x^6 - 4*x^4 + 20*x^3 - 40*x^2 + 48*x - 32",
    "X0(23)": "(x^3 - x + 1) * (x^3 - 8*x^2 + 3*x - 7)",
    "X0(26)": "x^6 - 8*x^5 + 8*x^4 - 18*x^3 + 8*x^2 - 8*x + 1",
    "X0(28)": "(x^2 + 7) * (x^2 + x + 2) * (x^2 - x + 2)",
    "X0(29)": "x^6 - 4*x^5 - 12*x^4 + 2*x^3 + 8*x^2 + 8*x - 7",
    "X0(30)": "x^8 + 14*x^7 + 79*x^6 + 242*x^5 + 441*x^4 + 484*x^3 + 316*x^2 + 112*x + 16",
    "X0(31)": "x^6 - 8*x^5 + 6*x^4 + 18*x^3 - 11*x^2 - 14*x - 3",
    "X0(33)": "x^8 + 10*x^6 - 8*x^5 + 47*x^4 - 40*x^3 + 82*x^2 - 44*x + 33",
    "X0(35)": "x^8 - 4*x^7 - 6*x^6 - 4*x^5 - 9*x^4 + 4*x^3 - 6*x^2 + 4*x + 1",
    "X0(37)": "x^6 + 8*x^5 - 20*x^4 + 28*x^3 - 24*x^2 + 12*x - 4",
    "X0(39)": "x^8 - 6*x^7 + 3*x^6 + 12*x^5 - 23*x^4 + 12*x^3 + 3*x^2 - 6*x + 1",
    "X0(40)": "x^8 + 8*x^6 - 2*x^4 + 8*x^2 + 1",
    "X0(41)": "x^8 - 4*x^7 - 8*x^6 + 10*x^5 + 20*x^4 + 8*x^3 - 15*x^2 - 20*x - 8",
    "X0(46)": "(x^3 + x^2 + 2*x + 1) * (x^3 + 4*x^2 + 4*x + 8) * (x^6 + 5*x^5 + 14*x^4 + 25*x^3 + 28*x^2 + 20*x + 8)",
    "X0(47)": "(x^5 + 4*x^4 + 7*x^3 + 8*x^2 + 4*x + 1) * (x^5 - 5*x^3 - 20*x^2 - 24*x - 19)",
    "X0(48)": "x^8 + 14*x^4 + 1",
    "X0(50)": "x^6 - 4*x^5 - 10*x^3 - 4*x + 1",
    "X0(59)": "(x^3 + 2*x^2 + 1) * (x^9 + 2*x^8 - 4*x^7 - 21*x^6 - 44*x^5 - 60*x^4 - 61*x^3 - 46*x^2 - 24*x - 11)",
    "X0(71)": "(x^7 - 7*x^5 - 11*x^4 + 5*x^3 + 18*x^2 + 4*x - 11) * (x^7 + 4*x^6 + 5*x^5 + x^4 - 3*x^3 - 2*x^2 + 1)",
    "X1(13)": "x^6 - 2*x^5 + x^4 - 2*x^3 + 6*x^2 - 4*x + 1",
    "X1(16)": "x * (x^2 + 1) * (x^2 + 2*x - 1)",
    "X1(18)": "x^6 + 2*x^5 + 5*x^4 + 10*x^3 + 10*x^2 + 4*x + 1",
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_hyperelliptic_modular_curves(name):
    result, f = recon.modular(name), PUBLISHED[name]
    assert result.label == name
    assert result.terms_spare >= 4
    assert same_curve(Counter.of_result(result), Counter("weierstrass", [f], "x"), places=8)
    assert pari(f"hyperellminimaldisc({result.model.f})") == pari(f"hyperellminimaldisc({f})")


@pytest.mark.parametrize("name", ["Xns+(13)", "Xsp+(13)"])
def test_barans_quartic(name):
    F = "(-y - z)*x^3 + (2*y^2 + z*y)*x^2 + (-y^3 + z*y^2 - 2*z^2*y + z^3)*x + 2*z^2*y^2 - 3*z^3*y"
    assert same_curve(
        Counter.of_result(recon.modular(name)), Counter("plane", [F], "xyz"), places=8
    )


@pytest.mark.parametrize("N", [1, 2, 11, 25, 36, 49, 64, 91])
def test_invariants_of_x0_against_pari(N):
    group = recon.Group.named(f"X_0({N})")
    assert group.genus == pari(f"mfdim([{N}, 2], 1)")
    assert group.index == pari(f"{N} * vecprod([1 + 1/p | p <- factor({N})[, 1]])")
    widths = pari(f"[mfcuspwidth({N}, c) | c <- mfcusps({N})]")
    assert [c.width for c in group.cusps for _ in range(c.degree)] == sorted(map(int, widths))


@pytest.mark.parametrize(
    ("name", "index", "genus"),
    [
        ("X1(17)", 144, 5),
        ("X1(24)", 192, 5),
        ("Xns(11)", 110, 4),
        ("Xns+(17)", 136, 6),
        ("Xns+(21)", 63, 1),
        ("Xns+(16)", 64, 2),
        ("Xsp(7)", 56, 1),
        ("Xs+(11)", 66, 2),
        ("Xpm1(17)", 144, 5),
        ("Xns+(20)", 40, 2),
        ("Xns+LMFDB(20)", 80, 3),
        ("Xns+lmfdb(13)", 78, 3),
        ("Xsp+LMFDB(11)", 66, 2),
    ],
)
def test_invariants_of_other_families(name, index, genus):
    group = recon.Group.named(name)
    assert (group.index, group.genus) == (index, genus)


# The LMFDB's 8.96.3.f.2 is y^2 = 2x^8 - 32, and its transpose is y^2 = 2x^8 - 2.
GENERATORS = "[[1,0,0,7],[3,0,4,7],[5,0,4,7],[5,4,0,3]]"
TRANSPOSED = "[[1,0,0,7],[3,4,0,7],[5,4,0,7],[5,0,4,3]]"


@pytest.mark.parametrize(
    ("generators", "acts_on", "constant", "rational_cusps"),
    [
        (GENERATORS, None, -32, 0),
        (TRANSPOSED, "rows", -32, 0),
        (TRANSPOSED, "columns", -2, 2),
        (GENERATORS, "rows", -2, 2),
    ],
)
def test_a_group_that_is_not_its_transpose(command, generators, acts_on, constant, rational_cusps):
    flag, keyword = (["--acts-on", acts_on], {"acts_on": acts_on}) if acts_on else ([], {})
    code, out, _ = command("modular", "--level", 8, "--generators", generators, *flag, "--json")
    f = json.loads(out)["model"]["f"]
    assert code == 0
    assert [c for c in (-2, -32) if is_octic(f, 2, c)] == [constant]
    group = recon.Group(8, generators, **keyword)
    assert sum(cusp.degree == 1 for cusp in group.cusps) == rational_cusps
    planned = command("plan", "--level", 8, "--generators", generators, *flag, "--json")[1]
    assert json.loads(planned)["point_degree"] == json.loads(out)["point"]["degree"]


def is_octic(f, a, b):
    """True only if y^2 = f is y^2 = a x^8 + b over Q, by scaling y and scaling or inverting x."""
    first, *middle, last = pari(f"Vec({f})")
    return not any(middle) and any(
        (u / a).issquare() and pari(f"ispower({v * a / (u * b)}, 8)")
        for u, v in ((first, last), (last, first))
    )


def test_a_group_keeps_its_generators_on_columns():
    assert repr(recon.Group(8, GENERATORS, acts_on="rows")) == repr(recon.Group(8, TRANSPOSED))
    assert recon.Group(8, GENERATORS).generators[1] == (3, 0, 4, 7)
    with pytest.raises(recon.InputError, match='"columns" or "rows"'):
        recon.Group(8, GENERATORS, acts_on="left")


@pytest.mark.parametrize("name", ["X1(13)", "Xpm1(13)"])
def test_x1_classifies_points_of_order_n(name):
    # On the Tate curve of q^13, the points q^k are rational, and the points zeta^k are conjugate.
    group = recon.Group.named(name)
    assert group.cusps == [(1, 6)] + [(13, 1)] * 6
    assert all(A[::2] in ((1, 0), (12, 0)) for A in group.generators)
    assert recon.Group(13, group.generators, acts_on="rows").cusps == [(1, 1)] * 6 + [(13, 6)]


@pytest.mark.parametrize("cartan", ["Xsp", "Xns"])
@pytest.mark.parametrize(("N", "primes"), [(9, 1), (16, 1), (10, 2), (21, 2), (30, 3)])
def test_the_two_extensions_of_a_cartan_subgroup(cartan, N, primes):
    base, full, lmfdb = (recon.Group.named(f"{cartan}{end}({N})") for end in ("", "+", "+LMFDB"))
    assert base.index == 2 * lmfdb.index == 2**primes * full.index
    assert not base.notes
    assert len(full.notes) == len(lmfdb.notes) == (primes > 1)


@pytest.mark.parametrize(
    "line", ["modular", "modular --json", "modular --format gp", "plan --json --group"]
)
def test_a_name_that_the_lmfdb_uses_otherwise_gets_a_note(command, line):
    code, out, err = command(*line.split(), "Xns+(20)")
    assert code == 0
    assert (out + err).count("Xns+LMFDB(20)") == 1


def test_the_note_on_a_name_in_python():
    assert "The LMFDB" in recon.modular("Xns+(20)").notes[0]
    with pytest.warns(UserWarning, match="The LMFDB"):
        recon.plan(group="Xns+(20)")


@pytest.mark.parametrize("N", [38, 64])
def test_cusp_forms_of_x0_span_paris_space(N):
    group = recon.Group.named(f"X0({N})")
    at_infinity = next(site for site in sites_of(group) if site.width == 1)
    forms = json.loads(ModularForms(group, at_infinity, 9, False).expansions(60).to_json())["forms"]
    ours = pari.matconcat(pari([pari.Col([pari(c) for (c,) in form]) for form in forms]))
    theirs = pari(f"mfcoefs(mfinit([{N}, 2], 1), 60)")
    assert pari.matconcat([ours, theirs]).matrank() == ours.matrank() == group.genus


def test_every_cusp_gives_the_same_curve():
    group = recon.Group.named("X1(18)")
    assert len({cusp.degree for cusp in group.cusps}) > 1
    for site in sites_of(group):
        result = recon.reconstruct(ModularForms(group, site, 5, False).expansions(20))
        assert result.point_degree == site.degree
        assert same_curve(
            Counter.of_result(result), Counter("weierstrass", [PUBLISHED["X1(18)"]], "x")
        )


@pytest.mark.parametrize(
    "generators",
    [
        "[[1,1,0,1],[1,0,0,2]]",
        "[[[1,1],[0,1]], [[1,0],[0,-11]]]",
        "[1,1;0,1], [14,0;0,2]",
        r"$\begin{bmatrix}1&1\\0&1\end{bmatrix}$, $\begin{bmatrix}1&0\\0&2\end{bmatrix}$",
    ],
)
def test_generators_as_they_are_printed_and_without_minus_one(command, generators):
    code, out, err = command("modular", "--level", 13, "--generators", generators, "--json")
    assert code == 0
    assert "index 84, genus 2" in err
    assert same_curve(
        Counter("weierstrass", [json.loads(out)["model"]["f"]], "x"),
        Counter("weierstrass", [PUBLISHED["X1(13)"]], "x"),
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("X1(3,8)", "M must divide N"),
        ("X1(101)", "the genus is 376, and the limit"),
        ("X0(100000000000)", "the limit is 2,000"),
        ("Y0(11)", "is none of"),
        ("Xpm1+(13)", "is none of"),
        ("X1(13) --acts-on rows", "is for --generators"),
        ("--level 13 --generators [[1,1,0,1]]", "determinant is not surjective"),
        ("--level 12 --generators [[1,0,0,5],[2,0,0,1]]", "generator 2, [2, 0, 0, 1], is singular"),
        ("--level 13 --generators [[1,1,0]]", "2 by 2"),
        ("--level 13 --generators [[1.5,1,0,1]]", "2 by 2"),
        ("--level 0 --generators []", "level"),
        ("--level 13", "both --level and --generators"),
        ("", "give a name"),
    ],
)
def test_bad_groups(command, arguments, cause):
    code, out, err = command("modular", *arguments.split())
    assert (code, out) == (2, "")
    assert cause in err


def test_the_plan_decides_how_many_terms_are_computed():
    source = recon.cusp_forms("Xns+(13)")
    recon.reconstruct(source)
    assert source.calls == [recon.plan(group="Xns+(13)", kind="nonhyperelliptic").terms + 4]


def test_saved_expansions_reconstruct_and_verify(command, file, tmp_path):
    saved = tmp_path / "forms.json"
    code, out, _ = command("modular", "X1(16)", "--save-expansions", saved, "--terms", 90, "--json")
    assert code == 0
    assert recon.load(saved).terms == 90
    assert command("verify", saved, file(out))[0] == 0
    assert command("reconstruct", saved, "--method", "paper")[0] == 0


@pytest.mark.parametrize("name", ["X0(23)", "X1(13)", "Xns+(13)"])
def test_terms_added_a_few_at_a_time_equal_those_computed_at_once(name):
    group = recon.Group.named(name)
    for site in sites_of(group):
        forms = ModularForms(group, site, 7, False)
        for terms in (3, 8, 9, 9, 20, 12):
            at_once = forms.expansions(terms, copy(site))
            assert forms.expansions(terms).to_json() == at_once.to_json()
