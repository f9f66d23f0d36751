"""A result as text for people."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from lazyseries import QQ, Embedding

from ..errors import worded
from ..geometry.morphisms import Morphism
from ..geometry.pencils import affine_plane, place_name
from ..models import Model
from ..records import Record

Lines: TypeAlias = Callable[[Record], list[str]]
_CHECKS = {
    True: "Check: exact throughout",
    False: "Check: in part modulo random primes (--proof makes it exact)",
}


def printable(text: str) -> str:
    """User text with its control characters spelt out, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def result_text(result: Record, on_the_model: Lines) -> str:
    """The report. `on_the_model` gives the lines of all that lies on the model."""
    model, ring = result.model, result.curve.ring
    name = f"{printable(result.label)}: " if result.label else ""
    kind = "hyperelliptic curve" if result.hyperelliptic else "nonhyperelliptic curve"
    lines = [
        f"{name}{kind if result.genus > 1 else 'curve'} of genus {result.genus} over {ring.field}",
        "",
    ]
    lines += [f"  {equation}" for equation in str(model).splitlines()]
    if model.long_form:
        h, k = map(ring.text, model.long_form)
        factor = "" if h == "1" else f"({h})*"
        lines += [f"or, with y replaced by 2*y + {h},", f"  y^2 + {factor}y = {k}"]
    meaning = f"Forms, {model.form_meaning}" if result.genus > 1 else "Sections, up to one factor"
    lines += ["", f"{meaning}: {', '.join(map(result.curve.form_ring.text, result.forms))}"]
    if result.point and result.ground:
        point = result.model.point_text([str(c) for c in result.point], named=True)
        where = f", where {result.ground.field.polynomial_text()} = 0" if "z" in point else ""
        lines += [f"Point of degree {result.point_degree}: {point}{where}"]
    if result.embedding:
        lines += [f"Embedding in C: {embedding_text(result.embedding)}"]
    if place := result.conic_obstruction:
        lines += [f"The conic has no point over {printable(place_name(place))}."]
    lines += _pencils(result) if result.genus > 1 else _jacobian(result)
    lines += on_the_model(result)
    if result.terms_spare is not None:
        fewer = result.terms_checked not in (None, result.terms_supplied)
        checked = f"{result.terms_checked} checked, " if fewer else ""
        lines += [
            f"Terms: {result.terms_planned} planned, {result.terms_used} used, "
            f"{checked}{result.terms_supplied} supplied ({result.method} method)"
        ]
    lines += [
        f"ASSUMED, not proved: {worded(printable(assumption))}" for assumption in result.assumptions
    ]
    lines += [f"Note: {worded(printable(note))}" for note in result.notes]
    if not result.verified:
        return "\n".join([*lines, "Not verified in this run."])
    if result.check == "numerical":
        spare = f"{result.digits_spare} digits and {result.terms_spare} terms"
        return "\n".join([*lines, f"Checked numerically, not proved, with {spare} to spare."])
    lines += [worded(_CHECKS[result.check == "proof"])]
    if result.terms_spare:
        spare = "1 term" if result.terms_spare == 1 else f"{result.terms_spare} terms"
        return "\n".join([*lines, f"Verified, with {spare} to spare."])
    return "\n".join(
        [*lines, "Verified, but with no term to spare: a wrong last term could go unnoticed."]
    )


def embedding_text(embedding: tuple[str, str]) -> str:
    real, imaginary = (printable(part.strip()) for part in embedding)
    return f"the field's generator is {real} + {imaginary}*I".replace("+ -", "- ")


def map_text(
    source: Record,
    target: Record,
    morphism: Morphism,
    choice: int | None,
    choices: int | None,
    check: str | None,
    on_the_model: Lines,
) -> str:
    lines = []
    for role, result in (("Source", source), ("Target", target)):
        name = f" {printable(result.label)}," if result.label else ""
        lines += [f"{role}:{name} genus {result.genus}"]
        lines += [f"  {equation}" for equation in str(result.model).splitlines()]
        lines += on_the_model(result)
    lines += ["", f"Map of degree {morphism.degree}, with the target's coordinates on the left:"]
    lines += [f"  {name} = {f.text}" for name, f in morphism.coordinates.items()]
    for P in source.points or ():
        image = morphism.image(Embedding.rational(QQ), P.coordinates)
        pair = zip((source, target), (P.coordinates, image), strict=True)
        lines += ["  " + " -> ".join(r.model.point_text(list(map(str, Q))) for r, Q in pair)]
    lines += [""]
    if check and choices and "j" in source.maps and "j" in target.maps:
        lines += ["It commutes with j."]
    elif choices and "j" in source.maps:
        lines += ["It was not compared with j, which the target is given without."]
    if choices and choices > 1:
        lines += [f"Conjugate groups give {choices} different maps, and this is number {choice}."]
    assumptions = dict.fromkeys(source.assumptions + target.assumptions)
    lines += [f"ASSUMED, not proved: {worded(printable(assumption))}" for assumption in assumptions]
    if check is None:
        return "\n".join([*lines, "Not verified in this run."])
    return "\n".join([*lines, worded(_CHECKS[check == "proof"]), "Verified."])


def _pencils(result: Record) -> list[str]:
    """The lines on maps of degree 3. A hyperelliptic curve's model and conic say it all."""
    ring, gonality, lines = result.curve.ring, result.gonality, []
    field = str(ring.field) if ring.field.degree == 1 else "the ground field"
    if gonality and gonality.geometric == 3:
        lines += [
            {
                True: f"Trigonal, with a map of degree 3 over {field}.",
                False: f"Trigonal, with no map of degree 3 over {field}: "
                f"{printable(gonality.obstruction or '')}.",
                None: f"Trigonal. Whether there is a map of degree 3 over {field} is not known.",
            }[gonality.over_ground_field]
        ]
    elif result.verified and not gonality:
        lines += ["Not trigonal."]
    if plane := result.plane_model:
        x, y = (" / ".join(_factor(ring.text(f)) for f in ratio) for ratio in (plane.x, plane.y))
        equation = affine_plane(ring.field).text(plane.equation)
        lines += [f"Plane model, with x = {x} and y = {y}:", f"  {equation} = 0"]
    return lines


def _jacobian(result: Record) -> list[str]:
    if (jacobian := result.jacobian) is None:
        return []
    level = f"conductor {result.conductor}, " if result.conductor else ""
    about = f"{level}j-invariant {jacobian.j_invariant}"
    if result.model.type == jacobian.type:
        lines = [f"Elliptic curve {ainvs_text(result.model)}: {about}"]
    else:
        lines = [
            "No rational point is known on this model.",
            f"Jacobian {ainvs_text(jacobian)}: {about}",
        ]
        lines = lines[bool(result.points or result.certificate) or result.point_degree == 1 :]
    if group := result.mordell_weil:
        (low, high), torsion = group.rank, " x ".join(f"Z/{n}" for n in group.torsion)
        rank = f"rank {low}" if low == high else f"rank between {low} and {high}"
        generators = ", ".join(f"({x}, {y})" for x, y in group.generators)
        lines += [f"Its rational points: torsion {torsion or 'trivial'}, {rank}"]
        if generators:
            lines[-1] += f", generators {generators}"
    return lines


def ainvs_text(curve: Model) -> str:
    return f"[{', '.join(curve.to_entry()['ainvs'])}]"


def _factor(text: str) -> str:
    return text if text.isalnum() else f"({text})"
