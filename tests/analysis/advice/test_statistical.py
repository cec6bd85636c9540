"""The statistical catch-at-age model, on simulated stocks whose truth is known."""

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.advice import likelihood
from analysis.advice.fitted_years import as_known_in
from analysis.errors import InputError, UndefinedError

YEARS = np.arange(2001, 2017)
AGES = np.arange(1, 7)
M = np.array([0.5, 0.3, 0.2, 0.2, 0.2, 0.2])
WEIGHT = np.array([0.2, 0.6, 1.2, 2, 3, 4])
MATURITY = np.array([0.1, 0.4, 0.9, 1, 1, 1])
SELECTIVITY = np.array([0.1, 0.5, 0.9, 1.1, 1, 1])
LEVEL = 0.45 + 0.2 * np.sin(np.arange(YEARS.size + 1) / 2.5)
LEVEL[-1] = LEVEL[-2]


class Stock:
    """Written out year by year, apart from the package. It runs one year past the catches."""

    def __init__(self, sd=0.0, selectivity=SELECTIVITY, plus_group=True, level=LEVEL):
        self.rng, self.sd = np.random.default_rng(1), sd
        self.f = np.outer(level, selectivity)
        rows = [1000 * 0.55**AGES]
        for f in self.f[:-1]:
            alive = rows[-1] * np.exp(-f - M)
            oldest = alive[-2] + plus_group * alive[-1]
            rows.append(np.array([600 * self.rng.lognormal(0, 0.5), *alive[:-2], oldest]))
        self.numbers = np.array(rows)
        catch = self.numbers * self.f / (self.f + M) * (1 - np.exp(-self.f - M))
        self.data = advice.CatchAtAge(
            years=YEARS,
            ages=AGES,
            catch=self.noisy(catch[:-1]),
            natural_mortality=M,
            stock_weight=WEIGHT,
            maturity=MATURITY,
            f_before_spawning=0.3,
            plus_group=plus_group,
        )

    def noisy(self, values):
        return values * self.rng.lognormal(0, self.sd, values.shape)

    def survey(self, ages, timing=0.0, measure="numbers", part_of="spring", extra_year=False):
        first, last = np.broadcast_to(ages, 2)
        per_fish = {"numbers": 1, "biomass": WEIGHT, "ssb": WEIGHT * MATURITY}[measure]
        seen = self.numbers * np.exp(-timing * (self.f + M)) * per_fish
        index = self.noisy(0.01 * seen[:, (first <= AGES) & (last >= AGES)].sum(axis=1))
        count = YEARS.size + extra_year
        years = YEARS[0] + np.arange(count)
        options = {"ages": ages, "timing": timing, "measure": measure, "part_of": part_of}
        return advice.Survey(years=years, index=index[:count], name=f"{part_of} {ages}", **options)

    def surveys(self):
        """One with an extra year and a plus group of its own, and one of weight, in autumn."""
        spring = [self.survey(ages, 0.2, extra_year=True) for ages in (1, 2, 3, (4, np.inf))]
        return [*spring, self.survey((1, np.inf), 0.8, "biomass", "acoustic")]

    def fit(self, catch=None, **options):
        data = self.data if catch is None else self.data.replace(catch=catch)
        return advice.sca(data, **{"surveys": self.surveys(), "fbar": (2, 4)} | options)


def rows(fit, peels=0):
    return fit.summary(peels=peels).set_index("name")


@pytest.mark.parametrize("plus_group", [True, False])
def test_with_exact_data_it_finds_the_truth_and_no_parameter_is_redundant(plus_group):
    stock = Stock(plus_group=plus_group)
    fit = stock.fit()
    assert fit.numbers == pytest.approx(stock.numbers[:-1], rel=1e-6)
    assert fit.fishing_mortality == pytest.approx(stock.f[:-1], rel=1e-6)
    assert np.linalg.matrix_rank(fit.best.slopes) == fit.best.x.size
    assert "held at its least" in " ".join(fit.cautions)


@pytest.mark.parametrize("plus_group", [True, False])
def test_the_exact_derivatives_are_those_of_differences(plus_group):
    model = Stock(0.2, plus_group=plus_group).fit().model
    x = model.first_guess() + np.random.default_rng(1).normal(0, 0.2, len(model.names))
    group = np.arange(model.observed.size) % 3

    def at(x):
        return likelihood.evaluate(model.predict, model.observed, group, x)

    for position, step in enumerate(1e-6 * np.eye(x.size)):
        above, below = at(x + step), at(x - step)
        slopes = (below.residuals - above.residuals) / 2e-6
        assert at(x).slopes[:, position] == pytest.approx(slopes, abs=1e-7)
        gradient = (above.negative_log_likelihood - below.negative_log_likelihood) / 2e-6
        assert at(x).gradient[position] == pytest.approx(gradient, abs=1e-5)


def test_the_intervals_are_those_of_the_delta_method_by_differences():
    fit = Stock(0.2).fit()

    def logs(x):
        moved = advice.Sca(fit.model, fit.best._replace(x=x), fit.observations, fit.options, [])
        return np.log(moved.history.iloc[-1][["ssb", "fbar", "recruits"]].to_numpy(float))

    x = fit.best.x
    slopes = np.transpose([(logs(x + h) - logs(x - h)) / 2e-6 for h in 1e-6 * np.eye(x.size)])
    errors = np.sqrt(np.diag(slopes @ np.linalg.inv(fit.best.curvature) @ slopes.T))
    table = rows(fit).head(3)
    assert np.log(table["high"] / table["value"]).tolist() == pytest.approx(1.96 * errors, rel=1e-3)


def test_the_likelihood_is_of_the_logs_about_a_median():
    fit = Stock(0.2).fit()
    table = fit.residuals
    predicted = fit.numbers * fishery.baranov(fit.fishing_mortality, M)
    of_catches = table["residual"][table["survey"] == "catch"]
    assert of_catches.tolist() == pytest.approx(np.log(fit.data.catch / predicted).ravel())
    density = np.exp(-((table["residual"] / table["sigma"]) ** 2) / 2) / table["sigma"]
    assert fit.negative_log_likelihood == pytest.approx(-np.log(density / np.sqrt(2 * np.pi)).sum())


@pytest.mark.parametrize(
    ("sigma", "expected"),
    [
        ("equal", {"sigma"}),
        ("by-series", {"sigma_catch", "sigma_spring", "sigma_acoustic"}),
        (
            "youngest-apart",
            {
                "sigma_catch_age_1",
                "sigma_catch",
                "sigma_spring_1",
                "sigma_spring",
                "sigma_acoustic",
            },
        ),
    ],
)
def test_which_observations_share_an_sd(sigma, expected):
    names = rows(Stock(0.2).fit(sigma=sigma)).index
    assert {name for name in names if name.startswith("sigma")} == expected


def test_zeros_are_counted_and_a_year_with_no_data_is_bridged():
    stock = Stock()
    catch = stock.data.catch.copy()
    catch[7] = catch[3, 5] = catch[12, 0] = 0
    surveys = [
        advice.Survey(
            **vars(survey) | {"index": np.where(survey.years == 2008, np.nan, survey.index)}
        )
        for survey in stock.surveys()
    ]
    fit = stock.fit(catch, surveys=surveys)
    assert fit.fishing_mortality == pytest.approx(stock.f[:-1], rel=1e-5)
    assert "left out: 8 in all" in " ".join(fit.notes) and "no catch in 2008" in " ".join(fit.notes)
    assert "Survey values that are zero or missing are left out: 5" in " ".join(fit.notes)
    assert fit.history["catch"].tolist() == pytest.approx(stock.data.catch @ WEIGHT, rel=1e-5)


def test_a_closed_year_costs_only_its_own_f_an_estimate():
    level = np.where(np.arange(LEVEL.size) == 5, 0, LEVEL)
    fit = Stock(0.01, level=level).fit()
    assert fit.can_give_advice and fit.fishing_mortality[5].max() < 0.02
    assert rows(fit).loc["ssb", ["low", "high"]].notna().all()


@pytest.mark.parametrize("unfished", [0, 2, 5])
def test_an_age_that_is_never_fished_does_not_break_the_fit(unfished):
    stock = Stock(selectivity=np.where(np.arange(6) == unfished, 0, SELECTIVITY))
    fit = stock.fit()
    assert fit.numbers == pytest.approx(stock.numbers[:-1], rel=1e-5)
    assert rows(fit).loc[f"f_age_{unfished + 1}", "value"] == 0


def test_recruits_that_nothing_has_seen_are_assumed_and_what_rests_on_them_has_no_interval():
    stock = Stock(0.1, selectivity=np.where(AGES == 1, 0, SELECTIVITY))
    stock.data = stock.data.replace(maturity=1)
    fit = stock.fit(surveys=[stock.survey(age) for age in (2, 3, 4)])
    table = rows(fit, peels=1)
    assert "geometric mean" in fit.cautions[-1] and np.isnan(
        table.loc["mohn_rho_recruits", "value"]
    )
    for name in ("recruits", "ssb"):
        assert np.isnan(table.loc[name, "low"]) and "recruits of 2016" in table.loc[name, "note"]
    assert table.loc["recruits", "value"] == pytest.approx(600, rel=0.4)
    assert table.loc["fbar", "low"] > 0


def test_a_singular_fit_names_what_is_unsettled_and_gives_no_number():
    """Under a constant F, any smaller F and larger stock, falling with age, fit as well."""
    stock = Stock(level=np.full(LEVEL.size, 0.4), plus_group=False)
    fit = stock.fit(surveys=[stock.survey(2)], flat_from=6)
    table = rows(fit, peels=2)
    assert not fit.settled
    assert table.loc[["ssb", "fbar"], ["value", "low", "high"]].isna().all(axis=None)
    assert fit.unsettled[0] in table.loc["ssb", "note"] and fit.unsettled[0] in fit.cautions[-1]


def test_a_search_that_is_cut_short_gives_no_estimate(monkeypatch):
    monkeypatch.setattr(likelihood, "MOST_STEPS", 1)
    fit = Stock(0.2).fit()
    assert not fit.settled and "do not settle" in rows(fit).loc["ssb", "note"]


def test_a_series_that_the_recruits_could_follow_exactly_shares_another_sd():
    stock = Stock(0.3)
    exact = Stock().survey(1, part_of="recruits")
    fit = stock.fit(surveys=[exact, *(stock.survey(age) for age in (3, 4, 5))])
    assert "do not settle the SD of recruits" in " ".join(fit.cautions)
    assert fit.best.sigma.min() > 0.1


def test_each_peel_keeps_the_extra_year_of_just_the_surveys_that_have_one():
    stock = Stock(0.2)
    surveys = stock.surveys()
    known = as_known_in(2014, surveys, last_catch=2016)
    assert [survey.years[-1] for survey in known] == [2015, 2015, 2015, 2015, 2014]

    peels = advice.sca(stock.data, surveys=surveys).retrospective(2)
    then = stock.data.during(slice(-2))
    fbar = advice.sca(stock.data, surveys=surveys).options["fbar"]
    with_it = advice.sca(then, surveys=known, fbar=fbar).history["ssb"]
    without = advice.sca(then, surveys=[s.during(0, 2014) for s in surveys]).history["ssb"]
    assert peels["ssb"][peels["peel"] == 2].tolist() == pytest.approx(with_it.tolist())
    assert with_it.iloc[-1] != pytest.approx(without.iloc[-1], rel=1e-3)


def test_the_profile_over_m_is_lowest_at_the_truth():
    fit = Stock(0.02).fit(sigma="equal")
    profile = fit.profile_m([0.8, 1, 1.2])
    assert profile["negative_log_likelihood"].idxmin() == 1
    assert profile["negative_log_likelihood"][1] == pytest.approx(fit.negative_log_likelihood)
    assert profile["ssb"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"surveys": []}, UndefinedError, "needs a survey"),
        ({"flat_from": 9}, InputError, "from 1 to 6"),
        ({"sigma": "equl"}, InputError, "equal"),
        ({"fbar": (2, 9)}, InputError, "ages 2-9"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, error, words):
    with pytest.raises(error, match=words):
        Stock().fit(**options)


def test_past_the_limit_it_refuses_at_once():
    years = np.arange(200)
    data = advice.CatchAtAge(
        years=years, ages=range(20), catch=np.ones((200, 20)), natural_mortality=0.2
    )
    with pytest.raises(InputError, match="limited to 3,000"):
        advice.sca(data, surveys=[advice.Survey(years=years, index=np.ones(200), ages=3)])


def test_an_ssb_that_is_mostly_old_fish_out_of_the_fleets_reach_gets_a_caution():
    for selectivity, is_hidden in ((SELECTIVITY, False), ([0.1, 0.5, 1.5, 1, 0.1, 0.1], True)):
        cautions = Stock(0.1, selectivity=np.array(selectivity)).fit().cautions
        assert any("may not be there" in caution for caution in cautions) == is_hidden
