"""Figs. 1-4 at the printed parameters, their companions, and the search for a misprint."""

import functools

from reproductions.audit import Figure, Table
from reproductions.li2010.experiments import misprints, scans, series, starts
from reproductions.li2010.experiments.branches import branches
from reproductions.li2010.figures import cycles, diagrams, orbits, plane, surveys

LANDMARKS = (
    "With b = 5 and c = 0.5, the map has period 4 at a = 0.194, period 5 at 0.355 and period 6 at "
    "0.553, and it becomes stable at 0.862."
)
LANDMARK_CLAIMS = ["period-[456]", "stable-from-0.862"]
QUASI_PERIODICITY = "From a = 0.503 to 0.557 it passes through quasi-periodic motion and locking."

FIGURES = [
    Figure(
        name="fig01",
        caption="What the map does as the growth parameter a rises, at the printed b and c. "
        "(a) Both Lyapunov exponents; a positive one means chaos. (b) The values that S takes in "
        "the long run: one value is a fixed point, and period 4 would show as four. Pink marks "
        "what the paper reports, beside what is found there. The next figure magnifies the "
        "oscillations.",
        experiment=scans.growth_scan,
        draw=functools.partial(diagrams.scan, "a"),
        says=f"{LANDMARKS} {QUASI_PERIODICITY}",
        claims=[*LANDMARK_CLAIMS, "quasi-periodic-*"],
    ),
    Figure(
        name="fig01_route",
        caption="The route to chaos as a rises. (a) The largest Lyapunov exponent and (b) the "
        "values that S takes in the long run. At the Neimark-Sacker point the fixed point gives "
        "way to a closed curve, on which the motion is quasi-periodic and λ = 0. (c-f) The curve "
        "grows, locks into a cycle and gives way to chaos. In the range that the paper calls "
        "quasi-periodic, the orbit is mostly chaotic or diverges.",
        experiment=scans.growth_route,
        draw=functools.partial(diagrams.route, "a"),
        says="An attracting closed curve grows from the endemic point, and the map is chaotic for "
        f"some a. {QUASI_PERIODICITY}",
        claims=["theorem-2.5", "chaos", "quasi-periodic-*"],
    ),
    Figure(
        name="fig01_branches",
        caption="The bifurcations of cycles that the paper names, located by following one point "
        "of each cycle along a. At a flip the period doubles or halves; at a fold, or tangent "
        "bifurcation, a stable and an unstable cycle are born together. (a) Their places in the "
        "orbit diagram. (b, c) The widest cascade of doubling, when each a has fresh starts and "
        "when the state is carried along a. (d) A fold that ends chaos. (e) The widest cascade of "
        "halving. (f, g) The exponent of the orbits in (d) and (e). We count a cascade as one "
        "that can be seen if it is at least 0.00215 wide, the step to which the paper reads its "
        "diagram.",
        experiment=branches,
        draw=cycles.branches,
        says="Cascades of period doubling and of period halving can be seen in the diagram along "
        "a, and a tangent bifurcation occurs between a = 0.503 and 0.557.",
        claims=["period-doubling", "period-halving", "tangent-bifurcation"],
    ),
    Figure(
        name="fig01_starts",
        caption="Whether another start brings back the paper's periods. The share of starts with "
        "each fate (a) along a and (b) along c. The starts are spread over all the positive "
        "states whose next state is positive too. An orbit with no period found is on a closed "
        "curve, is chaotic, has a period above 32 or has not yet settled.",
        experiment=starts.fates,
        draw=surveys.fates,
        says=f"{LANDMARKS} With a = 0.3 and c = 28 it has period 6.",
        claims=[*LANDMARK_CLAIMS, "period-6-crowded"],
    ),
    Figure(
        name="fig01_theorems",
        caption="Theorems 2.1-2.5 against iteration. The largest Lyapunov exponent over a and "
        "c/√b, the only two combinations of parameters that matter, from a start beside the fixed "
        "point. Blue is stable and red is chaotic. At a bifurcation the exponent is 0, so each "
        "theorem's line should run along white; it is drawn where it bounds a stable region. At "
        "the circles, Theorems 2.3-2.5 need one more condition.",
        experiment=scans.parameter_plane,
        draw=plane.theorems,
        says="Under the conditions of Theorems 2.1-2.5, the fixed points undergo transcritical, "
        "flip and Hopf (Neimark-Sacker) bifurcations.",
        claims=["theorem-2.?", "theorem-2.?-conditions"],
    ),
    Figure(
        name="fig02",
        caption="The susceptibles step by step, at the printed parameters. Their oscillation dies "
        "away, and the orbit settles on the endemic fixed point.",
        experiment=series.base_series,
        draw=orbits.base,
        says="The map has an endemic fixed point with S = 1/√b. A time series at a = 0.3 "
        "illustrates its dynamics.",
        claims=["fixed-points"],
    ),
    Figure(
        name="fig03",
        caption="What the map does as the crowding parameter c rises, at the printed a and b. "
        "(a) Both Lyapunov exponents; a positive one means chaos. (b) The values that S takes in "
        "the long run. The orbit also diverges at every c to the left of the frame. The next "
        "figure magnifies the oscillations.",
        experiment=scans.crowding_scan,
        draw=functools.partial(diagrams.scan, "c"),
        says="The simulations illustrate the theorems, by which the endemic point exchanges its "
        "stability where c = a√b and gives rise to an attracting closed curve where c = a√b/2.",
        claims=["theorem-2.3", "theorem-2.5"],
    ),
    Figure(
        name="fig03_route",
        caption="The route to chaos as c falls. (a) The largest Lyapunov exponent and (b) the "
        "values that S takes in the long run. At the Neimark-Sacker point the fixed point gives "
        "way to a closed curve, on which λ = 0. (c-f) The attractors at four values of c.",
        experiment=scans.crowding_route,
        draw=functools.partial(diagrams.route, "c"),
        says="An attracting closed curve grows from the endemic point, and the map is chaotic for "
        "some parameters.",
        claims=["theorem-2.5", "chaos"],
    ),
    Figure(
        name="fig04",
        caption="The susceptibles step by step, where the paper reports period 6. At the printed "
        "c, the orbit (a) diverges from our usual start (S, I) and (b) settles on the "
        "disease-free point from a small one. (c, d) Moving the decimal point of c gives no cycle "
        "either.",
        experiment=series.crowded_series,
        draw=orbits.crowded,
        says="With a = 0.3, b = 5 and c = 28, the map has a solution of period 6.",
        claims=["period-6-crowded"],
    ),
]

TABLES = [
    Table(
        name="misprint_search",
        caption="A search for a misprint behind the four landmarks of Fig. 1: its three periods "
        "and its return to stability. Each row changes one sign, exponent or term of Eq. 1.3, and "
        "is tried with every order of the three parameters and with b and c each as printed, ten "
        "times larger and ten times smaller. A landmark's column counts the readings in which "
        "some start meets it. Two changes at once were not tried.",
        experiment=misprints.misprint_search,
        tabulate=surveys.misprint_table,
        says=LANDMARKS,
        claims=LANDMARK_CLAIMS,
    )
]
