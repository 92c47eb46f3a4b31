"""How much more experience a class needs, by the standard of the method that rates it."""

from ...study.database import Row
from .formats import percent, significant
from .results import Results

_NEARLY_FULL = 0.9


def full_credibility(results: Results, rate: Row) -> list[str]:
    """Another method's standard would read as a contradiction of this one's Z."""
    z = rate["z"]
    if z is None or rate["exposure"] <= 0:
        return []
    if results.method == "limited_fluctuation":
        return [_standard(results, rate), _shortfall(results, rate)]
    if "k" not in results.structure or not 0 < z < _NEARLY_FULL:
        return []
    times = _NEARLY_FULL / (1 - _NEARLY_FULL) * (1 - z) / z
    return [
        f"{results.titles[results.method]} never gives full weight; it would give "
        f"{percent(_NEARLY_FULL)} with {significant(times, 2)} times the present experience."
    ]


def _claims(results: Results, rate: Row) -> float:
    standard = results.structure
    if standard.get("claims") == "expected":
        return standard["full_credibility_claims"] * rate["z"] ** 2
    return rate["claim_count"]


def _standard(results: Results, rate: Row) -> str:
    standard, aim = results.structure, "to be fully credible by the selected standard"
    if "tolerance" in standard:
        aim = (
            f"to be within {percent(standard['tolerance'])} of its true cost "
            f"{percent(standard['probability'])} of the time"
        )
    if claims := standard.get("full_credibility_claims"):
        has = "can expect at least" if standard.get("claims") == "expected" else "has"
        return (
            f"For a class's own experience {aim}, it needs {claims:,.0f} claims. "
            f"This class {has} {_claims(results, rate):,.0f}."
        )
    if exposure := standard.get("full_credibility_exposure"):
        return f"The selected standard is an exposure of {results.formats.exposure(exposure)}."
    return (
        f"Full credibility needs enough exposure for the class's average {aim}, "
        "given its swings between periods."
    )


def _shortfall(results: Results, rate: Row) -> str:
    z, money = rate["z"], results.formats
    if z == 1:
        return "It is fully credible by that standard."
    if z == 0:
        return "It has too few losses to tell how much exposure that would take."
    claims = results.structure.get("full_credibility_claims")
    more = f"{claims - _claims(results, rate):,.0f} more claims, or " if claims else ""
    return (
        f"That takes {more}{significant(z**-2, 2)} times the present exposure: "
        f"{money.exposure(rate['exposure'] / z**2)} against {money.exposure(rate['exposure'])}."
    )
