"""Modular curves of every type of model, with the options that change what an export holds."""

import pytest

import recon

CASES = {
    "long form": ("X0(37)", {}),
    "short form": ("X0(26)", {"simplify": False}),
    "odd degree": ("X0(48)", {}),
    "conic cover": ("X0(30)", {"conic": True}),
    "diagonal": ("X0(30)", {"diagonal": True}),
    "irrational cusp": ("Xns+(13)", {}),
    "plane model": ("X0(54)", {}),
    "quadrics": ("X0(42)", {}),
    "line": ("X1(5)", {"universal_curve": True}),
    "conic": ("Xns+(5)", {"conic": True}),
    "elliptic": ("Xns+(11)", {"universal_curve": True}),
    "normal": ("X0(11)", {"simplify": False}),
}
every_case = pytest.mark.parametrize("case", CASES)


def result_and_forms(case):
    name, options = CASES[case]
    return recon.modular(name, points=True, **options), recon.cusp_forms(name).expansions(4)


# Curves with irrational cusps, at some of which the formulas of a map fail.
CUSP_CASES = {
    "at infinity": (recon.Group(6, [[5, 5, 5, 0]]), {}),
    "long form": ("X1(13)", {"universal_curve": True}),
    "short form": ("X0(50)", {"involutions": True, "simplify": False}),
    "conic cover": ("X0(48)", {"involutions": True, "conic": True}),
    "plane": ("X0(64)", {"involutions": True}),
    "space": ("X0(54)", {"involutions": True}),
    "line": ("X1(7)", {"universal_curve": True}),
    "conic": ("Xns(5)", {}),
    "elliptic": ("X0(27)", {"involutions": True}),
    "normal": ("X0(36)", {"involutions": True, "simplify": False}),
}
every_cusp_case = pytest.mark.parametrize("case", CUSP_CASES)


def result_with_cusps(case):
    curve, options = CUSP_CASES[case]
    return recon.modular(curve, points=True, **options)
