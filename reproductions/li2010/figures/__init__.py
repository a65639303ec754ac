"""Figs. 1-4 at the printed parameters, their companions, and the search for a misprint."""

import functools

from reproductions.audit import Figure, Table
from reproductions.li2010.experiments import misprints, scans, series, starts
from reproductions.li2010.experiments.branches import branches
from reproductions.li2010.figures import cycles, diagrams, orbits, surveys

FIGURES = [
    Figure(
        "fig01",
        "Lyapunov exponents and the attractor along a, at the printed b and c. (a) Both exponents. "
        "(b) The values of S after the transient, with the unstable fixed points. None of the "
        "periods that the paper quotes appears, and the orbit diverges where it reports stability.",
        scans.growth_scan,
        functools.partial(diagrams.scan, "a"),
    ),
    Figure(
        "fig01_route",
        "The map's route to chaos as a grows. (a) The largest exponent and (b) the attractor, "
        "from the Neimark-Sacker point to the escape. (c-f) Phase portraits: the invariant circle "
        "grows, locks and gives way to chaos. In the range that the paper calls quasi-periodic, "
        "the orbit is mostly chaotic or diverges.",
        scans.growth_route,
        functools.partial(diagrams.route, "a"),
    ),
    Figure(
        name="fig01_branches",
        caption="The bifurcations that the paper names exist, but the halving is far narrower than "
        "the step to which it reads its diagram. One point of each cycle is followed by "
        "continuation, over the orbit diagram. (a) The widest cascades of doubling: fresh "
        "starts reach the left one, and a state carried along a the right one. Orbits diverge "
        "where the paper reports period 6. (b) A tangent bifurcation in "
        "the paper's range: chaos ends where a stable and an unstable "
        "cycle are born. (c) The widest cascade of halving: at each flip a stable cycle shrinks "
        "onto one of half its period. (d, e) The largest exponent of the orbits in (b) and (c).",
        experiment=branches,
        draw=cycles.branches,
    ),
    Figure(
        "fig01_starts",
        "The choice of start does not bring back the quoted periods. The share of starts with each "
        "fate (a) along a, as in Fig. 1, and (b) along c, as in Figs. 3 and 4. The starts are "
        "spread over all the positive states whose next state is positive too.",
        starts.fates,
        surveys.fates,
    ),
    Figure(
        "fig01_theorems",
        "Theorems 2.1-2.5 against iteration. The largest exponent over a and c/√b, the only two "
        "combinations of parameters that matter, from a start beside the fixed point. The "
        "theorems' lines bound the stable regions; circles mark the points that they fail to "
        "exclude.",
        scans.parameter_plane,
        surveys.plane,
    ),
    Figure(
        "fig02",
        "The time series of S at the printed parameters. It spirals into the endemic fixed point.",
        series.base_series,
        orbits.base,
    ),
    Figure(
        "fig03",
        "Lyapunov exponents and the attractor along c, at the printed a and b. (a) Both exponents. "
        "(b) The values of S after the transient, with the unstable fixed points.",
        scans.crowding_scan,
        functools.partial(diagrams.scan, "c"),
    ),
    Figure(
        "fig03_route",
        "The map's route to chaos as c falls. (a) The largest exponent and (b) the attractor, "
        "between the escape and the Neimark-Sacker point. (c-f) Phase portraits along the way.",
        scans.crowding_route,
        functools.partial(diagrams.route, "c"),
    ),
    Figure(
        "fig04",
        "The time series of S where the paper reports period 6. At the printed c, the orbit (a) "
        "overflows from our usual start and (b) settles on the disease-free point from a small "
        "one. (c, d) Moving the decimal point of c gives no cycle either.",
        series.crowded_series,
        orbits.crowded,
    ),
]

TABLES = [
    Table(
        "misprint_search",
        "A search for a misprint behind the four landmarks of Fig. 1. Each row changes one sign, "
        "exponent or term of Eq. 1.3, and is tried with every order of the three parameters and "
        "with b and c each as printed, ten times larger and ten times smaller. A landmark's column "
        "counts the readings in which some start meets it. Two changes at once were not tried.",
        misprints.misprint_search,
        surveys.misprint_table,
    )
]
