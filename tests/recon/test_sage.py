"""Objects of Sage as input. These run only where Sage is installed, and never import cypari."""

import doctest
import json
import re
from pathlib import Path

import pytest

import recon
from recon.reading.algebra.given_fields import read_element, read_field

sage = pytest.importorskip("passagemath_schemes")
ZZ, QQ, CuspForms = sage.ZZ, sage.QQ, sage.CuspForms

X0_23 = "y^2 = x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7"
S = CuspForms(23, 2)
BASIS = S.q_expansion_basis(12)
x = QQ["x"].gen()
UCF = sage.UniversalCyclotomicField()
K = sage.QuadraticField(5, "s")
L = K.extension(x**2 + 1, "i")
Z3, Z4 = sage.CyclotomicField(3), sage.CyclotomicField(4)


def scaled(c, variable="q"):
    """The same forms in another uniformizer."""
    return [f(c * c.parent()[[variable]].gen()) for f in BASIS]


def rows(forms):
    return [f.padded_list(12) for f in forms]


def lazy(ring, form):
    return ring(QQ, "q")(lambda n: form[n], valuation=0)


CASES = {
    "an Integer": lambda: recon.Source(lambda n: S.q_expansion_basis(n + 1), genus=ZZ(2), differential="dq/q"),
    "no differential": lambda: recon.Source(lambda n: S.q_expansion_basis(n + 1)),
    "up to O(q^n)": lambda: recon.Source(S.q_expansion_basis, genus=ZZ(2), point_degree=ZZ(1), spare_terms=ZZ(2)),
    "a source of a space": lambda: recon.Source(lambda n: S),
    "over K": lambda: recon.from_forms(scaled(K.gen())),
    "field=K": lambda: recon.from_forms(scaled(K.gen()), field=K),
    "field=L": lambda: recon.from_forms(scaled(K.gen()), field=L),
    "another variable": lambda: recon.from_forms(scaled(K.gen(), "s_")),
    "the variable z": lambda: recon.from_forms(scaled(Z3.gen(), "z")),
    "a relative field": lambda: recon.from_forms(scaled(L.gen() + K.gen())),
    "not monic": lambda: recon.from_forms(scaled(sage.NumberField(2 * x**2 + x + 3, "a").gen())),
    "an order": lambda: recon.from_forms([f.change_ring(K.maximal_order()) for f in BASIS]),
    "a cyclotomic level": lambda: recon.from_forms(scaled(Z3.gen()), field=ZZ(12)),
    "Laurent series": lambda: recon.from_forms([f.laurent_series() for f in BASIS]),
    "polynomials": lambda: recon.from_forms([f.polynomial() for f in BASIS], terms=ZZ(11)),
    "a matrix": lambda: recon.from_forms(sage.matrix(rows(BASIS)), label=ZZ(23)),
    "a matrix over K": lambda: recon.from_forms(sage.matrix(rows(scaled(K.gen())))),
    "vectors": lambda: recon.from_forms(map(sage.vector, rows(BASIS))),
    "lists over L": lambda: recon.from_forms(rows(scaled(L.gen()))),
    "modular forms": lambda: recon.from_forms(S.basis(), terms=20),
    "lazy modular forms": lambda: recon.from_forms(S.basis()),
    "a space": lambda: recon.from_forms(S),
    "modular symbols": lambda: recon.from_forms(sage.ModularSymbols(23, 2, sign=1).cuspidal_subspace()),
    "all roots of unity": lambda: recon.from_forms(scaled(UCF.gen(5) + UCF.gen(3))),
    "lists of those": lambda: recon.from_forms(rows(scaled(UCF.gen(8))), field=UCF),
    "a matrix of those": lambda: recon.from_forms(sage.matrix(rows(scaled(UCF.gen(3)))), field=12),
    "polynomials over those": lambda: recon.from_forms([f.polynomial() for f in scaled(UCF.gen(4))], terms=11),
    "lazy series": lambda: recon.from_forms([lazy(sage.LazyPowerSeriesRing, f) for f in S.basis()]),
    "lazy Laurent series": lambda: recon.from_forms([lazy(sage.LazyLaurentSeriesRing, f) for f in S.basis()], terms=20),
    "one newform": lambda: recon.from_forms(sage.Newforms(23, names="a")[0], orbits=True),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_each_shape_gives_x0_23(name):
    result = recon.reconstruct(CASES[name]())
    assert str(result.model) == X0_23
    assert json.loads(result.to_json())["genus"] == 2


def test_a_space_gives_the_terms_that_are_needed():
    source = recon.from_forms(S)
    assert isinstance(source, recon.Source)
    assert source.calls == []
    assert recon.reconstruct(source).terms_spare >= 8
    assert max(source.calls) < 30
    assert recon.from_forms(S, terms=ZZ(40)).terms == 40


def test_a_space_in_powers_of_q():
    space = CuspForms(46, 2)
    forms = [space(f.V(2)) for f in S.q_expansion_basis(20)]
    assert str(recon.reconstruct(recon.from_forms(forms)).model) == X0_23


def test_roots_of_unity_of_two_fields():
    read = recon.from_forms([[1, Z3.gen()], Z4[["q"]]([0, Z4.gen()], 2)])
    Z12 = sage.CyclotomicField(12)
    expected = [list(map(int, Z12(c).list())) for c in (Z3.gen(), Z4.gen())]
    assert [form[1] for form in json.loads(read.to_json())["forms"]] == expected


def test_the_universal_cyclotomic_field_keeps_each_root_of_unity():
    numbers = [UCF.gen(3), UCF.gen(4) + UCF.gen(12) / 2]
    read = recon.from_forms([[1, numbers[0]], UCF[["q"]]([0, numbers[1]], 2)])
    expected = [list(map(str, sage.CyclotomicField(12)(c).list())) for c in numbers]
    assert [list(map(str, form[1])) for form in json.loads(read.to_json())["forms"]] == expected


def test_a_modular_form_is_not_read_from_the_terms_that_it_prints():
    with pytest.raises(recon.InputError, match="expected a series, not an object of type"):
        recon.from_forms(BASIS, functions={"f": {"series": S.basis()[0], "degree": 2}})


def test_newforms_and_characters():
    newforms = sage.Newforms(73, names="a")
    assert recon.reconstruct(recon.from_forms(newforms, orbits=True)).genus == 5
    for given in (newforms, sage.Newforms(43, names="a")):
        with pytest.raises(recon.ReconError, match="try orbits=True"):
            recon.reconstruct(recon.from_forms(given))
    space = CuspForms(sage.DirichletGroup(13).gen() ** 2, 2)
    result = recon.reconstruct(recon.from_forms(space, orbits=True))
    assert result.model == recon.modular("X1(13)").model


@pytest.mark.parametrize(
    "ground", [K, {"polynomial": K}, {"polynomial": x**2 - 5, "generator": L(K.gen())}], ids=range(3)
)  # fmt: skip
def test_a_ground_field(ground):
    f, g = scaled(L.gen())
    result = recon.reconstruct(recon.from_forms([f + K.gen() * g, g], ground_field=ground))
    assert result.ground.base.polynomial_text() == "t^2 - 5"
    assert result.point_degree == 1
    X = result.to_sage()
    expected = sage.HyperellipticCurve(
        x**6 - 8 * x**5 + 2 * x**4 + 2 * x**3 - 11 * x**2 + 10 * x - 7
    )
    assert X.absolute_igusa_invariants_kohel() == expected.absolute_igusa_invariants_kohel()


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        (lambda: [f.change_ring(sage.GF(7)) for f in BASIS], {}, "Finite Field of size 7"),
        (lambda: sage.matrix(sage.GF(7), rows(BASIS)), {}, "Finite Field of size 7"),
        (lambda: CuspForms(23, 2, base_ring=sage.GF(7)), {}, "Finite Field of size 7"),
        (lambda: CuspForms(23, 4), {}, "the space has weight 4"),
        (lambda: [S.basis()[0], CuspForms(5, 4).basis()[0]], {}, "form 2 has weight 4"),
        (lambda: sage.ModularForms(23, 2), {}, "the space is not cuspidal"),
        (lambda: sage.ModularForms(23, 2).basis(), {}, "form 3 is not cuspidal"),
        (lambda: [S.basis()[0], BASIS[1]], {}, "need `terms`"),
        (lambda: [1 / f for f in BASIS], {}, "form 1 has a pole"),
        (lambda: scaled(K.gen()), {"field": Z3}, "a coefficient lies in"),
        (lambda: scaled(K.gen()), {"ground_field": Z3}, "no embedding"),
    ],
)
def test_what_is_refused(given, options, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.from_forms(given(), **options)


def test_integers_wherever_an_int_goes(tmp_path):
    (tmp_path / "in.json").write_text(recon.example("X0-23").to_json())

    def outputs(n):
        chosen = recon.sample(
            n(2), point_degree=n(2), field_degree=n(2), ground_field=n(1), seed=n(3)
        )
        group = recon.Group(
            n(23), [list(map(n, A)) for A in [[1, 1, 0, 1], [5, 0, 0, 1], [1, 0, 0, 5]]]
        )
        stored = recon.load(tmp_path / "in.json", terms=n(20), point_degree=n(1))
        conic = recon.sample(n(3), model="conic_cover", point_degree=n(2))
        out = tmp_path / f"{n is int}.jsonl"
        yield recon.plan(n(3), point_degree=n(2))
        yield recon.table(n(3), assume={"t": (n(-2), n(2))})
        yield chosen.expansions(n(9))
        yield recon.sweep([n(2)], point_degrees=[n(1)], seeds=[n(1)], methods=["sharp"])
        yield recon.cusp_forms(group, spare_terms=n(1)).fetch(n(5))
        yield recon.modular(group, terms=n(10))
        yield recon.reconstruct(stored.truncate(n(15)), terms=n(12))
        yield recon.reconstruct(conic.expansions(n(19)), conic=True)
        yield recon.batch(tmp_path / "in.json", out, jobs=n(1), timeout=n(100))

    assert [o.to_json() for o in outputs(ZZ)] == [o.to_json() for o in outputs(int)]


def test_a_point_on_the_conic():
    forms = recon.from_forms(CuspForms(30, 2), terms=20)
    Q = QQ["a, b, c"](str(recon.reconstruct(forms, simplify=False).model.Q))
    point = sage.Conic(Q).rational_point()
    expected = recon.reconstruct(forms, point=[str(c) for c in point]).to_json()
    for given in (point, sage.vector(list(point))):
        assert recon.reconstruct(forms, point=given).to_json() == expected


def test_a_group_from_matrices():
    generators = [[1, 1, 0, 1], [5, 0, 0, 1], [1, 0, 0, 5]]
    for ring in (ZZ, sage.Zmod(23)):
        group = recon.Group(ZZ(23), [sage.matrix(ring, 2, A) for A in generators])
        assert list(map(list, group.generators)) == generators


@pytest.mark.parametrize(
    "group",
    [sage.Gamma0(23), sage.Gamma1(13), sage.GammaH(26, [5]), sage.GammaH(28, [13])],
    ids=str,
)
def test_a_congruence_subgroup_gives_the_curve_of_its_cusp_forms(group):
    ours, theirs = recon.modular(group), recon.reconstruct(recon.from_forms(CuspForms(group, 2)))
    assert ours.genus == group.genus()
    assert recon.plan(group=group).terms >= ours.terms_used
    assert ours.hyperelliptic == theirs.hyperelliptic
    if ours.hyperelliptic:
        assert ours.model == theirs.model


def test_a_matrix_group_acts_on_columns(tmp_path):
    generators = [[1, 0, 0, 7], [3, 0, 4, 7], [5, 0, 4, 7], [5, 4, 0, 3]]
    G = sage.GL(2, sage.Zmod(8)).subgroup(generators)
    for given in (G, recon.Group(8, G), recon.Group(8, G.gens())):
        assert str(recon.modular(given).model) == "y^2 = 2*x^8 - 32"
    assert str(recon.modular(recon.Group(8, G, acts_on="rows")).model) == "y^2 = 2*x^8 - 2"
    assert recon.batch([G, sage.Gamma0(23)], tmp_path / "out", jobs=1).verified == 2
    lines = map(json.loads, (tmp_path / "out").read_text().splitlines())
    assert {f"y^2 = {line['model']['f']}" for line in lines} == {"y^2 = 2*x^8 - 32", X0_23}


@pytest.mark.parametrize(
    ("group", "cause"),
    [
        (lambda: sage.Gamma(7), "does not fix a model over Q"),
        (lambda: sage.SL(2, sage.GF(7)), "determinant is not surjective"),
        (lambda: sage.GL(3, sage.GF(7)), "2 by 2 matrices over Zmod"),
        (lambda: sage.GL(2, sage.GF(49)), "2 by 2 matrices over Zmod"),
        (lambda: sage.GL(2, ZZ), "2 by 2 matrices over Zmod"),
        (lambda: recon.Group(16, sage.GL(2, sage.Zmod(8))), "no value modulo 16"),
    ],
)
def test_groups_that_are_refused(group, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.modular(group())


@pytest.mark.parametrize("name", ["sage.md", "a-modular-curve.md"])
def test_the_guide(name):
    from sage.repl.preparse import preparse

    page = (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")
    text = "\n".join(re.findall(r"^```sage\n(.*?)^```", page, re.M | re.S))
    text = re.sub(r"^sage: (.*)", lambda line: f">>> {preparse(line[1])}", text, flags=re.M)
    examples = doctest.DocTestParser().get_doctest(text, dict(vars(sage)), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed


def family_in(F, c=1):
    """The forms of y^2 = x^5 + t x + 1, in the uniformizer x / c."""
    x = c * sage.PowerSeriesRing(c.parent() if c != 1 else F, "q", default_prec=14).gen()
    y = 1 + x.parent()(0).O(14)
    for _ in range(4):
        y = (y + (x**5 + F.gen() * x + 1) / y) / 2
    return [c / y, c * x / y]


def over_an_extension(F):
    return family_in(F, F.extension(F["x"].gen() ** 2 - F.gen(), "w").gen())


FAMILIES = {
    "fractions": lambda: family_in(QQ["t"].fraction_field(), 1 / (QQ["t"].gen() + 1)),
    "polynomials": lambda: family_in(QQ["t"]),
    "lists": lambda: [f.padded_list(13) for f in family_in(QQ["t"].fraction_field())],
    "a matrix": lambda: sage.matrix([f.padded_list(13) for f in family_in(QQ["t"])]),
    "a function field": lambda: family_in(sage.FunctionField(QQ, "t")),
    "two variables": lambda: family_in(QQ["t, u"].fraction_field()),
    "over a number field": lambda: family_in(
        K["t"].fraction_field(), K["t"].fraction_field()(K.gen())
    ),
    "a quotient ring": lambda: over_an_extension(QQ["t"].fraction_field()),
    "an extension": lambda: over_an_extension(sage.FunctionField(QQ, "t")),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_families_bring_their_parameters(name):
    result = recon.reconstruct(recon.from_forms(FAMILIES[name]()))
    assert str(result.model) == "y^2 = x^5 + s1*x + 1"


@pytest.mark.parametrize("ring", [sage.LazyPowerSeriesRing, sage.LazyLaurentSeriesRing])
def test_a_lazy_series_keeps_its_pole(ring):
    z = ring(QQ, "q").gen()
    y = (1 + 3 * z + z**5).sqrt()
    forms = recon.from_forms([1 / y, z / y], functions={"p": {"series": y / z, "degree": 5}})
    assert str(recon.reconstruct(forms).maps["p"]) == "(y) / (x)"
    with pytest.raises(recon.InputError, match="form 1 has a pole"):
        recon.from_forms([y / z, z / y], terms=10)
    sections = recon.from_forms([y / z, y / y], genus=0, terms=2)
    assert json.loads(sections.to_json())["sections"] == [[[1], ["3/2"]], [[0], [1]]]
    assert recon.from_forms([y, y * y - (1 + 3 * z + z**5)], terms=4).terms == 4


def test_a_lazy_polynomial_is_known_to_be_padded():
    z = sage.LazyPowerSeriesRing(QQ, "q").gen()
    (assumption,) = recon.from_forms([1 + z**2, z / (1 - z), z**2], terms=5).assumptions
    assert "of form 1 from q^3 on were" in assumption


def test_the_universal_cyclotomic_field_as_a_field():
    root = UCF(5).sqrt()
    field = read_field(UCF, numbers=[1, root, UCF.gen(3)])
    assert field.degree == 8
    assert read_element(root, field, "a number") ** 2 == 5
    for given, cause in [
        (UCF, "give a level"),
        (-UCF.gen(5), "not the number"),
        (QQ["x"], "not 'Univariate Polynomial Ring"),
        (ZZ, "not 'Integer Ring'"),
    ]:
        with pytest.raises(recon.InputError, match=cause):
            read_field(given)
    with pytest.raises(recon.InputError, match="expected a number, not 'Universal"):
        read_element(UCF, field, "a number")
