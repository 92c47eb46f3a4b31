"""The reports' sentences, built from the figures."""

from dataclasses import dataclass

from ...credibility.structure import NO_DIFFERENCE
from ...study.database import Row
from ...study.errors import counted
from ...study.findings import REVIEW_TITLES, TITLES
from .adequacy import portfolio_adequacy
from .bridge import is_held
from .formats import change, percent, weight
from .results import Results

_ABOUT_EVERY_RATE = {
    *REVIEW_TITLES,
    *("target", "balance", "thin_period", "partial_period", "valuation", "grand_total"),
    *(
        "fiscal_year",
        "future_cells",
        "triangle",
        "current_level",
        "current_premium",
        "factor_levels",
        "one_period",
        "transactions",
        "unit_exposure",
    ),
}
_LEADING = tuple(REVIEW_TITLES.values())


@dataclass(frozen=True)
class Flag:
    title: str
    text: str


def why(results: Results, rate: Row, selected: Row) -> list[str]:
    """What happened, how much it counts, and what follows for the rate."""
    sentences = (
        _experience(results, rate),
        _credibility(results, rate, selected),
        _assumed(results, rate),
        _outcome(results, rate),
    )
    return [sentence for sentence in sentences if sentence]


def flags(results: Results, rate: Row, selected: Row) -> list[Flag]:
    """Only this class's own findings are quoted: others could name another class's risks."""
    found = [flag] if (flag := _limit(results, rate)) else []
    if selected["no_credibility"]:
        found.append(
            Flag(
                "No credibility",
                "No mix of own experience and the complement meets the standard of accuracy.",
            )
        )
    for row in results.by_class["findings"][rate["risk_class"]]:
        more = (
            f" There are {row['count'] - 1:,} more like it."
            if row["count"] > 2
            else " There is one more." * (row["count"] - 1)
        )
        found.append(Flag(TITLES[row["check"]], row["message"] + more))
    own = results.about_single_classes
    found += [flag for check, flag in _study_flags(results).items() if check not in own]
    # The review comes first, so that page one always has room for it.
    return sorted(found, key=lambda flag: (*_LEADING, flag.title).index(flag.title))


def portfolio_flags(results: Results) -> list[Flag]:
    return list(_study_flags(results).values())


def _study_flags(results: Results) -> dict[str, Flag]:
    return {
        group.check: Flag(
            group.title,
            " ".join(group.examples[:2])
            + f" There are {group.count:,} in all." * (group.count > 2),
        )
        for group in results.findings
        if group.severity == "warning" and group.check in _ABOUT_EVERY_RATE
    }


def overview(results: Results) -> list[str]:
    facts, rates, money = results.facts, results.rates, results.formats
    zs = [rate["z"] for rate in rates if rate["z"] is not None and rate["exposure"] > 0]
    sentences = [
        f"{counted(len(rates), 'class is', 'classes are')} rated on the losses of "
        f"{results.span}, "
        f"by the method “{results.titles[results.method]}”, against {results.complement_name}."
    ]
    if zs and max(zs) == 0:
        sentences.append(
            "No class's own experience gets any weight (Z is 0): "
            "the classes differ by no more than "
            "chance alone would make them, given how much losses swing."
        )
    elif zs:
        spread = (
            weight(zs[0])
            if weight(min(zs)) == weight(max(zs))
            else f"from {weight(min(zs))} to {weight(max(zs))}"
        )
        sentences.append(f"The weight on a class's own experience is {spread}.")
    if facts.overall_change is None:
        sentences.append(
            f"The rates raise {money.amount(facts.proposed_premium)} on the latest "
            "period's exposure."
        )
    else:
        limited = sum(rate["limited_by"] is not None for rate in rates)
        sentence = f"The experience indicates an overall change of {change(facts.indicated_change)}"
        if change(facts.indicated_change) != change(facts.overall_change):
            sentence += f"; the rates proposed give {change(facts.overall_change)}"
        sentences.append(
            sentence
            + (
                f", with {counted(limited, 'class', 'classes')} at a limit or override."
                if limited
                else "."
            )
        )
    return [*sentences, *filter(None, [portfolio_adequacy(results), blend(results)])]


def blend(results: Results) -> str | None:
    """What `auto` chose, and why."""
    chosen = results.structure
    if results.method != "auto":
        return None
    if "leader" not in chosen:
        return "No earlier period could be tested, so the blend is plain Bühlmann-Straub."
    ratio = chosen["leader_error_ratio"]
    record = (
        f"its forecast errors were {percent(1 - ratio, 1)} below those of the plain method"
        if ratio < 0.9995
        else "no variant has a record that is both better and long enough"
    )
    return (
        f"The method blends {chosen['candidates']:.0f} variants by how well each forecast the last "
        f"{counted(int(chosen['tested_periods']), 'period')} from earlier ones. The largest share, "
        f"{percent(chosen['leader_share'])}, goes to {chosen['leader']}: {record}."
    )


def _experience(results: Results, rate: Row) -> str:
    money = results.formats
    if rate["observed"] is None:
        return f"The class has no exposure in {results.span}."
    count = rate["claim_count"]
    claims = "losses" if not count else counted(round(count), "claim")
    if rate["loss"] == 0 and not count:
        return f"The class had no losses in {results.span}."
    adjusted = (
        ", after adjustment,"
        if rate["adjusted_loss"] != rate["loss"]
        and abs(rate["adjusted_loss"] - rate["loss"]) > 1e-9 * abs(rate["loss"])
        else ""
    )
    gap = rate["observed"] / rate["complement"] - 1 if rate["complement"] > 0 else 0
    against = (
        f"{percent(abs(gap))} {'above' if gap > 0 else 'below'}"
        if abs(gap) >= 0.005
        else "level with"
    )
    return (
        f"Over {results.span}, "
        f"the class's {claims} cost{adjusted} {money.price(rate['observed'])} {money.unit}, "
        f"{against} {results.complement_name} of {money.price(rate['complement'])}."
    )


def _credibility(results: Results, rate: Row, selected: Row) -> str:
    z, cost = rate["z"], results.formats.price(rate["estimate"])
    if rate["observed"] is None:
        return f"Its expected loss cost is therefore {results.complement_name}, {cost}."
    if selected["no_credibility"]:
        return (
            "No mix of the two is precise enough to be credible. The one that comes closest gives "
            f"that experience a weight of {weight(z)}, and an expected loss cost of {cost}."
        )
    if NO_DIFFERENCE in (selected["note"] or ""):
        return (
            "That experience gets no weight (Z is 0), "
            "because losses swing so much "
            "that chance alone explains the differences between the classes."
        )
    if z is None:
        return (
            "Weighing that against the complement by the method "
            f"“{results.titles[results.method]}” gives an "
            f"expected loss cost of {cost}."
        )
    if z == 0:
        return (
            "That is too little to go on, "
            f"so it gets no weight (Z is 0) and the expected loss cost is {cost}."
        )
    volume = "is enough to stand alone" if z == 1 else f"earns a weight of {weight(z)}"
    return f"That much experience {volume}, which gives an expected loss cost of {cost}."


def _outcome(results: Results, rate: Row) -> str:
    money, settings = results.formats, results.settings.rates
    indicated, current = rate["indicated_rate"], rate["current_rate"]
    cost = settings.cost_in(indicated)
    steps = [f"balanced to {money.price(cost)}"] * (
        money.rate(cost) != money.rate(rate["estimate"])
    )
    steps += ["with expenses and profit"] * settings.has_loads
    start = " and ".join(steps)
    sentence = f"{start[:1].upper()}{start[1:]}, the" if steps else "The"
    sentence += f" indicated rate is {money.price(indicated)}"
    if current:
        sentence += f" ({change(indicated / current - 1)})"
    if money.rate(rate["rate"]) == money.rate(indicated):
        return sentence + (
            ", and it is proposed as it stands."
            if settings.has_loads
            else ", with no load for expenses or profit."
        )
    causes = {
        "override": "an override sets it at",
        "minimum": "the minimum rate lifts it to",
        "max_increase": "the limit on increases holds it at",
        "max_decrease": "the limit on decreases holds it at",
    }
    cause = "making up for limits on other classes takes it to"
    if is_held(rate):
        cause = causes[rate["limited_by"]]
    elif settings.target_change is not None:
        cause = "meeting the overall target takes it to"
    return f"{sentence}; {cause} {money.price(rate['rate'])}."


def _assumed(results: Results, rate: Row) -> str:
    """What the current rate pays for, which is what the estimate is to be set against."""
    settings, current = results.settings.rates, rate["current_rate"]
    if not (current and settings.has_loads and settings.cost_in(current) > 0):
        return ""
    cost = results.formats.price(settings.cost_in(current))
    if results.settings.credibility.source != "current":
        return f"The current rate pays for a loss cost of {cost}."
    if cost == results.formats.price(rate["complement"]):
        return ""
    return f"The complement is brought up to date: as it stands, the current rate pays for {cost}."


def _limit(results: Results, rate: Row) -> Flag | None:
    settings = results.settings.rates
    held = "class's premium" if results.settings.factors and settings.fixed_expense else "rate"
    return {
        "override": Flag("Override", f"The rate is set by hand. Reason: {rate['override_reason']}"),
        "minimum": Flag("Minimum rate", "No rate may be lower than this one."),
        "max_increase": Flag(
            "Limit", f"No {held} may rise by more than {percent(settings.max_increase, 1)}."
        ),
        "max_decrease": Flag(
            "Limit", f"No {held} may fall by more than {percent(settings.max_decrease, 1)}."
        ),
    }.get(rate["limited_by"])
