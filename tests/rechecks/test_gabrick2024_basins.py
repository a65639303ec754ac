"""The verdicts on Figs. 11-13 and Table I, from Eqs. 1-5 typed afresh and plain RK4."""

import numpy as np
import pytest

from reproductions.audit.values.agreement import plain
from reproductions.gabrick2024 import PAPER
from tests.support.gabrick2024 import integrate
from tests.support.recorded import assert_confirms

BISTABLE = (0.18, 0.36)
FLOOR = 1e-6
GRID = np.array([(100 - j - k, j, k) for j in range(100) for k in range(100 - j)]).T / 100


def local_maxima(i):
    return i[1:-1][(i[1:-1] > i[:-2]) & (i[1:-1] >= i[2:])]


def claim(name):
    return next(claim for claim in PAPER.claims if claim.name == name)


def confirm(name, *values, **allowance):
    assert_confirms(f"gabrick2024/{name}", *values, **allowance)


def confirm_floor(name, value, with_floor, **allowance):
    """The value contradicts the claim, and the one with the floor is the paper's."""
    confirm(name, value, **allowance)
    assert claim(name).holds_for(plain(with_floor)), with_floor


@pytest.fixture(scope="module")
def settled():
    """For each beta1: the last states of a sample of starts, and their periods (0 for none)."""
    found = {}
    for beta1 in BISTABLE:
        section = integrate(GRID[:, 1::18], beta1=beta1, years=60, steps=250)
        level = np.log(section[-17:, 2])
        repeats = [np.abs(level[q:] - level[:-q]).max(axis=0) < 0.05 for q in (1, 2, 3, 4)]
        found[beta1] = section[-1], np.select(repeats, [1, 2, 3, 4])
    return found


@pytest.fixture(scope="module")
def cycles(settled):
    """For each beta1: twelve years of the cycle at the paper's step, as (step, variable)."""
    found = {}
    for beta1, (states, period) in settled.items():
        state = integrate(states[:, np.argmax(period > 1)], beta1=beta1, years=24, steps=1000)[-1]
        found[beta1] = integrate(state, beta1=beta1, years=12, steps=1000, every=1)
    return found


@pytest.fixture(scope="module")
def chaos(settled):
    """For each beta1: thirty years of the chaotic orbits, as (step, variable, orbit)."""
    return {
        beta1: integrate(states[:, period == 0], beta1=beta1, years=30, steps=250, every=1)
        for beta1, (states, period) in settled.items()
    }


@pytest.mark.rechecks("gabrick2024/basin-periods")
def test_the_cycles_have_periods_1_3_and_4(cycles):
    annual = integrate(np.array([0.98, 0.01, 0.01]), beta1=0.07, years=120, steps=250)[-12:, 2]
    sections = [annual, *(cycle[999::1000, 2] for cycle in cycles.values())]
    periods = [
        next(q for q in range(1, 7) if np.allclose(i[q:], i[:-q], rtol=0.01, atol=0))
        for i in sections
    ]
    counted = [(i[:q] > FLOOR).sum() for i, q in zip(sections, periods, strict=True)]
    confirm_floor("basin-periods", periods, counted)


@pytest.mark.rechecks("gabrick2024/peaks-in-a-cycle", "gabrick2024/outbreaks-biennial")
def test_the_maxima_of_the_cycles(cycles):
    peaks = [local_maxima(cycle[:, 2]) for cycle in cycles.values()]
    repeats = np.array([12 / 3, 12 / 4])
    counts = [[(found > least).sum() for found in peaks] / repeats for least in (0, FLOOR)]
    confirm_floor("peaks-in-a-cycle", *counts)
    confirm("outbreaks-biennial", 12 / (peaks[1] > 1e-3).sum())


@pytest.mark.rechecks("gabrick2024/peak-lowest-chaotic")
def test_chaotic_maxima_go_below_the_floor(chaos):
    peaks = [local_maxima(orbits[:, 2]) for orbits in chaos.values()]
    lowest = [found.min() for found in peaks]
    visible = [found[found > FLOOR].min() for found in peaks]
    confirm_floor("peak-lowest-chaotic", lowest, visible, relative=0.45)


def below(orbits, share):
    e, i = orbits[:, 1], orbits[:, 2]
    low = (e < share * e.max()) & (i < share * i.max())
    return low, low & (i > FLOOR)


def each_cell(attractor):
    def cell(beta1, percent):
        name = f"time-below-{percent}-{attractor}-{beta1}"
        mark = pytest.mark.rechecks(f"gabrick2024/{name}")
        return pytest.param(name, beta1, percent / 100, id=name, marks=mark)

    cells = [cell(beta1, percent) for beta1 in BISTABLE for percent in (50, 75)]
    return pytest.mark.parametrize(("name", "beta1", "share"), cells)


@each_cell("periodic")
def test_periodic_times_below_need_the_floor(cycles, name, beta1, share):
    # The cycles repeat in 12 years, and this run's year 84 is in step with the paper's year 996.
    years = np.tile(cycles[beta1], (17, 1))[4000:]
    confirm_floor(name, *(200 * steps.mean() for steps in below(years, share)), within=0.01)


@each_cell("chaotic")
def test_chaotic_times_below_need_the_floor(chaos, name, beta1, share):
    confirm_floor(name, *(200 * steps.mean() for steps in below(chaos[beta1], share)), within=0.3)


@pytest.mark.rechecks("gabrick2024/time-sum")
def test_the_times_fall_short_by_the_years_below_the_floor(chaos):
    """The fullest rows are those of chaos at 75%."""
    shortfalls = []
    for orbits in chaos.values():
        e, i = orbits[:, 1], orbits[:, 2]
        high = (e >= 0.75 * e.max()) & (i >= 0.75 * i.max())
        shortfalls.append([200 * (1 - high.mean() - low.mean()) for low in below(orbits, 0.75)])
    confirm_floor("time-sum", *np.min(shortfalls, axis=0), relative=0.15)


def lead_of_chaos(cycle, orbits, levels):
    """In years of 200 with i below each level."""
    return [200 * ((orbits[:, 2] < x).mean() - (cycle[:, 2] < x).mean()) for x in levels]


@pytest.mark.rechecks("gabrick2024/time-below-size-of-lead", "gabrick2024/time-at-low-infection")
def test_chaos_leads_by_decades_only_with_the_floor(cycles, chaos):
    def years(orbits, share):
        return 200 * np.array([steps.mean() for steps in below(orbits, share)])

    leads = [years(chaos[x], y) - years(cycles[x], y) for x in BISTABLE for y in (0.5, 0.75)]
    whole, with_floor = np.transpose(leads)
    confirm_floor("time-below-size-of-lead", whole, with_floor, within=0.2)
    confirm("time-at-low-infection", whole.reshape(2, 2).min(axis=1), within=0.2)


def test_the_cycle_spends_longer_below_levels_up_to_the_mean(cycles, chaos):
    for beta1 in BISTABLE:
        levels = np.geomspace(FLOOR, cycles[beta1][:, 2].mean(), 12)
        assert max(lead_of_chaos(cycles[beta1], chaos[beta1], levels)) < -10


@pytest.mark.rechecks("gabrick2024/time-below-common-threshold")
def test_chaos_spends_longer_below_levels_near_the_peaks(cycles, chaos):
    leads = []
    for beta1 in BISTABLE:
        both = cycles[beta1], chaos[beta1]
        levels = [share * orbits[:, 2].max() for orbits in both for share in (0.5, 0.75)]
        leads.append(min(lead_of_chaos(*both, levels)))
    confirm("time-below-common-threshold", leads, relative=0.15)


def has_period_1(i):
    """Of yearly sections, as (year, ...)."""
    return i.max(axis=0) - np.where(i > FLOOR, i, np.inf).min(axis=0) < 0.005


@pytest.fixture(scope="module")
def campaigns():
    """As (beta1, omega_v, xi): the shares of the starts with period 1, and with chaos.

    An orbit is chaotic if a twin has drawn away from it, which needs no smooth curves.
    """
    beta1 = np.reshape(BISTABLE, (2, 1, 1, 1, 1))
    omega_v = ((np.arange(20) + 0.43) * 19 / 20).reshape(20, 1, 1, 1)
    xi = np.linspace(0.01, 0.09, 5).reshape(5, 1, 1)
    twins = GRID[:, 101::211, None] * [1, 1 - 1e-8]
    starts = twins[:, None, None, None] * np.ones((2, 20, 5, 1, 1))
    i = integrate(starts, beta1=beta1, years=110, steps=125, xi=xi, omega_v=omega_v)[-50:, 2]
    parted = np.abs(np.log(i[-1, ..., 0] / i[-1, ..., 1])) > 1e-6
    return has_period_1(i[..., 0]).mean(axis=-1), parted.mean(axis=-1)


@pytest.mark.rechecks("gabrick2024/control-destroys-periodic-basins")
def test_most_campaigns_end_period_1_but_leave_a_regular_basin(campaigns):
    sigma, chaotic = campaigns
    lost = [(share <= 0.05).mean(axis=(1, 2)) for share in (sigma, 1 - chaotic)]
    confirm("control-destroys-periodic-basins", *lost, within=0.07)


@pytest.mark.rechecks("gabrick2024/control-selects-chaos")
def test_some_campaigns_leave_only_chaos(campaigns):
    confirm("control-selects-chaos", campaigns[1].max(axis=(1, 2)))


@pytest.mark.rechecks("gabrick2024/control-greatest-share-0.18")
def test_a_campaign_of_three_years_leads_nearly_every_start_to_period_1():
    i = integrate(GRID[:, 1::80], beta1=0.18, years=550, steps=200, xi=0.045, omega_v=2.09)[-51:, 2]
    confirm("control-greatest-share-0.18", has_period_1(i).mean())


@pytest.mark.rechecks("gabrick2024/control-greatest-share-0.36")
def test_the_best_campaign_of_panel_c_is_cyan_at_a_shorter_step():
    starts = GRID[:, 1::10]
    i = integrate(starts, beta1=0.36, years=550, steps=400, xi=0.045, omega_v=6.27)[-51:, 2]
    confirm("control-greatest-share-0.36", has_period_1(i).mean(), within=0.025)


def test_a_campaign_can_lead_most_starts_to_regular_outbreaks_that_are_not_period_1():
    """One outbreak in each four years; yet no two are alike."""
    starts = GRID[:, 1::80]
    i = integrate(starts, beta1=0.36, years=240, steps=200, xi=0.04, omega_v=1.789)[-60:, 2]
    outbreak = i > FLOOR
    regular = (outbreak[4:] == outbreak[:-4]).all(axis=0) & (outbreak.sum(axis=0) == 15)
    assert regular.mean() > 0.55
    assert not has_period_1(i).any()


def test_the_conclusion_quotes_the_leads_that_the_claim_pins():
    lead = claim("time-below-size-of-lead")
    [conclusion] = [x for x in PAPER.conclusions if x.name == "chaos-is-milder"]
    assert f"under {np.ceil(np.max(lead.expected.values)):.0f} years" in conclusion.finding
    assert f"{min(lead.target):.0f} to {max(lead.target):.0f}" in conclusion.finding
