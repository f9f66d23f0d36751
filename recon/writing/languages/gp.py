"""The syntax of PARI/GP."""

from __future__ import annotations

from ..pieces import Pieces
from .code import Language


class GP(Language):
    name = "gp"
    assignment = "{} = {};"
    comment = "\\\\"
    first_index = 1
    infinity = "oo"
    function = "(({}) -> {})"
    pair = "[{}, {}]"
    choice = "if({0}, {1}, {2})"
    equal = "{} == {}"
    if_nonzero = "{} != 0 && {}"
    binding = "(({0}) -> {2})({1})"
    with_one = "concat({}, 1)"
    forms = "[{0}]"
    plane_ring = "y = 'y;"
    elliptic_curve = "ellinit([{}])"
    plane_model = "plane_model = {};\nto_plane = {};  \\\\ x and y"
    point = "[{}]"
    series_ring = None
    cusp = "[{}, {}, [{}]]"
    cusps = "\\\\ {1}\n{{\nmy(z = 'z); cusps = {0};\n}}"
    rational_point = "[{}]"
    points = "\\\\ {1}\n{{\npoints = {0};\n}}"
    mixed_list = "[{}]"

    def ground_field(self, text: Pieces) -> list[str]:
        model = text.model
        names = list(model.ring.names if model.is_affine else model.variables)
        if text.series:
            names.append("q")
        if text.plane:
            names += ["x", "y"]
        lines = [" ".join(f"{name} = '{name};" for name in names)]
        # z and t get lower priorities than the variables, as a Mod needs.
        if text.point_field:
            lines.append('z = varlower("z");')
        lines += [f'{name} = varlower("{name}");' for name in text.parameters]
        if text.field:
            lines.append(f't = varlower("t"); t = Mod(t, {text.field});')
        return lines

    def point_field(self, text: Pieces) -> list[str]:
        if text.point_field:
            return [f"z = Mod(z, {text.point_field});"]
        return [f"z = {text.generator};"] if text.generator else []
