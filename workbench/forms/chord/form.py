"""The chord form, made for a market's profit. Order 2.

For a fixed pull z of the new store, a demand point adds a function of D, its squared distance:

    h(D) = A·s(D) − W/(D + φ),   with the share s = 1/(1 + K·g(D)/z).

Over the range [a, b] that D has in a box, h is its chord plus a gap. Income and cost bend in
opposite ways, so their gaps largely cancel, which a general form cannot see. Each chord is linear
in D, and so their sum is one paraboloid in x and y. The income is concave in z: the profit lies
between the paraboloids at the two ends of the quality's range, plus a bounded bulge.
"""

from __future__ import annotations

from dataclasses import replace

from workbench.calculus.function import Box, Function
from workbench.expressions.functions import maximum, minimum
from workbench.expressions.graph import (
    ENTIRE,
    NONNEGATIVE,
    NONPOSITIVE,
    ZERO,
    Node,
    is_nonnegative,
    is_positive,
    or_else,
    row_sum,
    times,
    where,
)
from workbench.forms.chord.multipliers import cancelling_multipliers, without_hidden
from workbench.forms.chord.paraboloid import Paraboloid, parabola, sum_of_lines, summit
from workbench.forms.chord.rest import NO_REST, Rest, highest
from workbench.forms.chord.rows import RowChords, squared_distance
from workbench.forms.chord.terms import Profit, Terms
from workbench.forms.enclosure import Enclosure, LinearBound, offsets


def chord(f: Function, box: Box, rest: Rest = NO_REST) -> Enclosure:
    assert isinstance(f, Profit)

    def signed(each: Enclosure) -> Enclosure:
        if rest.least is not None:
            natural = -f(box) if f.is_negated else f(box)
            each = _only_above(each, floor=natural + rest.least)
        return -each if f.is_negated else each

    rows = _row_chords(f.terms, box, squared_distance(f.terms, box))
    enclosure = signed(_between(f.terms, box, rows, rest, _paraboloids(f.terms, box, rows, rest)))
    if not f.is_negated:
        return enclosure
    return replace(
        enclosure, on_feasible=lambda: list(map(signed, _beyond_circles(f.terms, box, rest)))
    )


def _only_above(enclosure: Enclosure, floor: Node = ENTIRE) -> Enclosure:
    assert enclosure.linear
    linear = replace(enclosure.linear, value=enclosure.linear.value + NONPOSITIVE)
    value = enclosure.value + NONPOSITIVE
    if floor is not ENTIRE:
        value = value.intersect(floor + NONNEGATIVE)
    return replace(enclosure, value=value, linear=linear)


def _row_chords(terms: Terms, box: Box, squared: Node) -> RowChords:
    return RowChords(terms, squared, squared_distance(terms, [x.mid for x in box]), box[2])


def _beyond_circles(terms: Terms, box: Box, rest: Rest) -> list[Enclosure]:
    """Upper bounds on the profit at the points that keep every minimum distance r.

    There the chords need only start at r², and μ·(D − r²) may be added for any μ ≥ 0. That is
    linear in D too, so it can cancel a row's chord all around its circle.
    """
    whole = squared_distance(terms, box)
    centre, is_cut = [x.mid for x in box], is_nonnegative(terms.clearance_squared - whole.lo)
    rows = _row_chords(terms, box, maximum(whole, terms.clearance_squared))
    rows.be_exact_at_start(is_cut)
    normal = [2 * (x - p) for x, p in zip(box, terms.site, strict=False)]
    slack = squared_distance(terms, centre) - terms.clearance_squared
    for _ in range(2):  # each round halves a bunch of circles
        is_cut = without_hidden(slack, normal, is_cut, offsets(box, centre)[:2])

    def with_multipliers(plain: Paraboloid) -> Paraboloid:
        mu = cancelling_multipliers(plain.tilt, normal, is_cut)
        return plain.plus(sum_of_lines(mu * slack, mu, _away(terms, box)))

    low, high = _paraboloids(terms, box, rows, rest)
    plain = _between(terms, box, rows, rest, (low, high))
    lagrangian = _between(terms, box, rows, rest, (with_multipliers(low), with_multipliers(high)))
    return [plain, _only_above(lagrangian)]


def _paraboloids(
    terms: Terms, box: Box, rows: RowChords, rest: Rest
) -> tuple[Paraboloid, Paraboloid]:
    """At the two ends of the quality's range."""

    def at(end: int, quality: Node) -> Paraboloid:
        line = rows.line(rows.pulls[end])
        summed = sum_of_lines(line.at_centre, line.slope, _away(terms, box)).plus(rest.ends[end])
        return summed._replace(constant=terms.fixed(quality) + summed.constant - row_sum(line.less))

    return at(0, box[2].lo), at(1, box[2].hi)


def _away(terms: Terms, box: Box) -> list[Node]:
    return [x.mid - p for x, p in zip(box, terms.site, strict=False)]


def _between(
    terms: Terms, box: Box, rows: RowChords, rest: Rest, ends: tuple[Paraboloid, Paraboloid]
) -> Enclosure:
    (low, high), quality, centre = ends, box[2], [side.mid for side in box]
    t = offsets(box, centre)[:2]
    least, middle, most = map(terms.pull, (quality.lo, centre[2], quality.hi))
    length = most - least
    of_income = (row_sum(rows.bend_in_pull()) + rest.bend_in_pull) / (least * most)
    bend = (of_income + terms.fixed_bend(quality)).hi
    bulge = bend * length**2
    sag = ZERO
    if terms.size_exponent is not None:  # the cost may then bend the other way
        sag = ZERO.hull(minimum(terms.fixed_bend(quality), 0) * length**2 / 4)

    as_a_whole = ENTIRE
    if rest.skew:
        as_a_whole = highest(ends, rest.skew, bulge, t)
        uneven = abs(rest.skew[0]) + abs(rest.skew[1])
        low, high = (each._replace(bend=each.bend + uneven) for each in ends)
    at_low, at_high = low.over(t), high.over(t)
    rise_in_v = at_high.hi - at_low.hi + bulge
    between = at_low.hi + parabola(rise_in_v, -bulge, ZERO.hull(1))
    value = (at_low.hull(at_high) + sag).hull(between)
    if rest.skew:
        value = (value + NONPOSITIVE).intersect(as_a_whole)

    rise = or_else((high.constant.mid - low.constant.mid) / length, ZERO).mid
    level = (low.constant - rise * (least - middle)).hull(high.constant - rise * (most - middle))
    slopes = map(Node.hull, low.slopes(t), high.slopes(t))
    growth = terms.pull_slope(quality)
    linear = LinearBound(level + ZERO.hull(bulge / 4) + sag, [*slopes, times(rise, growth)], centre)

    # The bound errs by the gaps across the site's sides, and by the bulge along the quality's.
    gaps = (high.constant.hi - high.constant.lo + rest.gaps) / maximum(t[0].hi, t[1].hi)
    twist = sum((abs(q - p) * x.hi for p, q, x in zip(low.tilt, high.tilt, t, strict=True)), ZERO)
    along = (maximum(bulge, 0) + twist) / (quality.hi - centre[2])
    along += 1e-9 * abs(linear.slopes[2])  # or an exact bound would never lead to its own best end
    applies = is_positive(quality)
    return Enclosure(
        where(applies, value, ENTIRE),
        linear.provided(applies),
        sensitivity=[or_else(each, ZERO) for each in (gaps, gaps, along / 4)],
        guess=_place_at(summit(rise_in_v, -bulge, ZERO.hull(1)), low, high, box),
    )


def _place_at(v: Node, low: Paraboloid, high: Paraboloid, box: Box) -> Box:
    """The best site, roughly, and the quality at the fraction v of its range."""
    bend, quality = low.bend + v * (high.bend - low.bend), box[2]
    tilts = (p + v * (q - p) for p, q in zip(low.tilt, high.tilt, strict=True))
    site = [x.mid + summit(tilt, bend, x - x.mid) for x, tilt in zip(box[:2], tilts, strict=True)]
    return [*site, quality.lo + v * (quality.hi - quality.lo)]
