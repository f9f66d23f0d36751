"""`recon.reconstruct` against the same method in plain GP, on samples and modular curves."""

import json
import tempfile
from functools import cache
from pathlib import Path

from cypari import pari
from timing import best_time, report

import recon
from recon.goals.model.run_method import run_stored
from recon.planning.choices import choose_method

SMALL_CURVES = ["X0(23)", "X1(13)", "Xns+(16)", "X0(30)", "X0(48)", "X0(43)", "Xns+(13)"]
SMALL_SAMPLES = [
    (2, "weierstrass", 1),
    (2, "weierstrass", 3),
    (3, "conic_cover", 2),
    (3, "plane", 1),
    (3, "plane", 4),
]
LARGE_CURVES = ["X0(107)", "X1(25)", "X0(181)"]
LARGE_SAMPLES = [
    (9, "conic_cover", 2),
    (10, "weierstrass", 1),
    (13, "weierstrass", 2),
    (9, "trigonal", 1),
    (10, "plane", 2),
    (15, "plane", 1),
]
SHARP = choose_method("sharp", None, None)
EQUATION_NAMES = {"weierstrass": ["f"], "conic_cover": ["Q", "H"]}


@cache
def peer():
    pari.allocatemem(2**30, silent=True)
    pari("[q, z]")  # q must have the higher priority
    pari.read(str(Path(__file__).with_name("sharp.gp")))
    return pari("sharp_method")


def as_gp(expansions):
    """The peer's arguments: the series w of the forms w dq, and the degree of their field."""
    document = json.loads(expansions.to_json())
    modulus, start = pari(document["field"]), int(expansions.differential == "dq/q")
    series = pari("(T, L) -> Ser([if(poldegree(T) > 1, Mod(Polrev(c, z), T), c[1]) | c <- L], q)")
    forms = [[[pari(str(x)) for x in c] for c in form[start:]] for form in document["forms"]]
    return pari([series(modulus, form) for form in forms]), expansions.field.degree


def as_result(answer):
    kind, equations, forms = str(answer[0]), *([str(p) for p in part] for part in answer[1:])
    if kind == "canonical":
        model = {"variables": forms, "equations": equations}
    else:
        model = dict(zip(EQUATION_NAMES[kind], equations, strict=True))
    document = {
        "format": "recon-result/1",
        "genus": len(forms),
        "hyperelliptic": kind != "canonical",
        "model": {"type": kind, **model},
        "forms": forms,
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.json")
        path.write_text(json.dumps(document))
        return recon.load_result(path)


def bound(genus, point_degree, hyperelliptic):
    kind = "hyperelliptic" if hyperelliptic else "nonhyperelliptic"
    return recon.plan(genus, point_degree=point_degree, kind=kind).terms


def inputs(curves, samples):
    for name in curves:
        source = recon.cusp_forms(name)
        found = recon.reconstruct(source, simplify=False)
        terms = bound(found.genus, found.point_degree, found.hyperelliptic)
        yield f"{name}, genus {found.genus}", source.expansions(terms)
    for genus, model, degree in samples:
        sample = recon.sample(genus, model=model, point_degree=degree, scramble=genus <= 3)
        terms = bound(genus, degree, model in EQUATION_NAMES)
        if model == "trigonal":  # the peer finds its cubics without the scroll
            terms = 3 * (2 * genus - 2) // degree + 1
        yield f"{model}, genus {genus}, point of degree {degree}", sample.expansions(terms)


def row(work, expansions):
    solve, given = peer(), as_gp(expansions)
    ours, our_time = best_time(lambda _: recon.reconstruct(expansions, simplify=False), most=9)
    _, unverified = best_time(lambda _: run_stored(SHARP, expansions), most=9)
    answer, peer_time = best_time(lambda _: solve(*given), most=9)
    # Two models that reproduce the same terms, up to the bound, are the same curve.
    theirs = as_result(answer)
    outcome = recon.verify(expansions, theirs)
    assert outcome, f"{work}: {outcome}"
    assert theirs.hyperelliptic == ours.hyperelliptic, work
    if not ours.hyperelliptic:
        assert len(theirs.model.equations) == len(ours.model.equations), work
    return (work, our_time, peer_time), (work, unverified, peer_time)


def against_gp():
    for genera, curves, samples in (
        ("9 and up", LARGE_CURVES, LARGE_SAMPLES),
        ("2 and 3", SMALL_CURVES, SMALL_SAMPLES),
    ):
        rows = [row(*case) for case in inputs(curves, samples)]
        whole, unverified = zip(*rows, strict=True)
        report(f"Reconstruction in genus {genera}, against GP", whole)
        report(f"The method alone in genus {genera}, which like GP verifies nothing", unverified)
