import re
from dataclasses import replace

import numpy as np
import pytest
from credrate.flows.steps import unstored
from credrate.study.demo import write_demo
from credrate.study.settings_file import read_study
from credrate.tasks.estimate.choices import choose_methods
from credrate.tasks.estimate.fitting import fit_method
from pytest import approx
from studies import ALONE, EXPERIENCE, TABLE, draft, rate, text, write


def test_errors_by_hand(tmp_path):
    data = text(EXPERIENCE) + "A,2024,100,600\nB,2024,100,800\nC,2024,100,1600\n"
    result = rate(tmp_path, TABLE, ALONE, experience=data)
    # Forecasts are doubled to meet 2024's total, and set against 6, 8 and 16.
    assert dict(result.sql("select method, squared_error from backtest")) == approx(
        {
            "Z = 0": 100 * (16 + 4 + 36),
            "Z = 1": 100 * (4 + 4 + 0),
            "buhlmann_straub": 100 * ((4 / 3) ** 2 + 4 + (2 / 3) ** 2),
        }
    )


def forecasts(settings):
    study = read_study(settings)
    with unstored(study, lambda _: None) as job:
        adjusted = job.adjust(job.check(job.summarise(job.load())), backtest=True)
    return {
        choice.name: fit_method(replace(choice, selected=True), adjusted)
        for choice in choose_methods(study.settings.credibility, {})
    }


@pytest.mark.parametrize("complement", ["portfolio", "current"])
def test_changing_the_future_changes_no_forecast_of_it(tmp_path, complement):
    settings = write_demo(tmp_path)
    settings.write_text(
        settings.read_text()
        .replace("cap = 75000", "quantile = 0.98")
        .replace("factors = [1.18, 1.06, 1.02]", 'triangle = "t.csv"')
        .replace('method = "buhlmann_straub"', f'method = "auto"\ncomplement = "{complement}"')
    )
    triangle = "origin,age,amount\n2020,1,10\n2020,2,12\n2024,1,20\n2024,2,23\n2025,1,{}\n"
    (tmp_path / "t.csv").write_text(triangle.format(7))
    before = forecasts(settings)

    (tmp_path / "t.csv").write_text(triangle.format(7000))
    with (tmp_path / "claims.csv").open("a") as claims:
        claims.writelines(f"X{n},SIM-000{n % 9 + 1},2025-06-01,{90000 + n}\n" for n in range(20))
    with (tmp_path / "exposure.csv").open("a") as exposure:
        exposure.write(
            "Tradespeople,SIM-9999,2025,500,1,Moor,1\nTradespeople,SIM-9998,2025,900,9000000,City,9\n"
        )
    after = forecasts(settings)

    assert len(before) == 12
    for name, fit in before.items():
        assert 2025 in fit.forecasts
        for period, forecast in fit.forecasts.items():
            assert after[name].forecasts[period] == approx(forecast, rel=1e-9), name
        old, new = fit.risk_forecast.risks, after[name].risk_forecast.risks
        assert new.estimate[new.exposure > 0] == approx(old.estimate, rel=1e-7)
        assert not np.allclose(after[name].rating.classes.estimate, fit.rating.classes.estimate)


def test_the_demos_modifiers_sort_and_then_level_the_next_periods_losses(demo):
    before, after = np.array(
        demo.sql("select manual_ratio, modified_ratio from quintiles order by quintile")
    ).T
    assert before[-1] > 1.5 * before[0]
    assert np.ptp(after) < np.ptp(before) / 2


def five_years(costs):
    rows = (f"{c},{2021 + n},100,{100 * x}" for c in costs for n, x in enumerate(costs[c]))
    return "\n".join(["class,year,exposure,loss", *rows])


def test_a_method_gains_nothing_by_missing_the_year_of_a_large_claim(tmp_path):
    data = five_years({"A": (2, 3, 30, 2, 3), "B": (5, 4, 6, 4, 5), "C": (9, 8, 9, 8, 9)})
    compared = '[credibility]\ncompare = ["regression", "buhlmann"]'
    result = draft(write(tmp_path, TABLE, compared, experience=data), html=True)
    errors = {(m, p): e for m, p, e in result.sql("select * exclude (exposure) from backtest")}
    own, usual = (
        errors[name, 2024] + errors[name, 2025] for name in ("regression", "buhlmann_straub")
    )
    assert ("regression", 2023) not in errors and own > usual
    page = (result.folder / "index.html").read_text()
    on_three = ((errors["buhlmann_straub", 2023] + own) / 900) ** 0.5
    assert float(re.search(r"2 of 3</td><td>([\d.]+)", page)[1]) == approx(on_three, abs=0.006)
    assert "Of the other methods, Bühlmann forecast best" in page


def test_a_method_that_forecasts_fewer_periods_can_lose_its_backtest_too(tmp_path):
    """Each class's line points the wrong way."""
    data = five_years({"A": (2, 5, 8, 2, 5), "B": (5, 5, 5, 5, 5), "C": (8, 5, 2, 8, 5)})
    settings = '[credibility]\nmethod = "regression"\ncompare = []'
    [finding] = rate(tmp_path, TABLE, settings, experience=data).findings("backtest")
    assert finding["message"].startswith("Over 2 tested periods, regression forecast")
    assert "times that of the complement alone" in finding["message"]
