"""The four numbered figures and their companions."""

from reproductions.audit import Figure
from reproductions.steklain2021.experiments.chaos import true_chaos
from reproductions.steklain2021.experiments.long_run import long_run
from reproductions.steklain2021.experiments.planes import unvaccinated, vaccinated
from reproductions.steklain2021.experiments.search import readings, yearly_readings
from reproductions.steklain2021.experiments.waves import seasonal_waves, troughs, vaccinated_waves
from reproductions.steklain2021.figures import death_rates, search, stability, waves

FIGURES = [
    Figure(
        "fig01",
        "SALI over R₀ and δ without vaccination, in the paper's three classes. (a) It collapses at "
        "high R₀, where the first wave squeezes the tangent vectors together, and (b) in narrow "
        "islands at low R₀. The described widening of the main region at low δ does not appear. "
        "Each cell shows the mean of log SALI over its swings around the end of the run; the "
        "value at one instant has fringes finer than the grid.",
        unvaccinated,
        stability.draw_sali,
    ),
    Figure(
        "fig01_lyapunov",
        "With μ as printed, the main “chaotic” region of our Fig. 1 is the most stable part of the "
        "plane. (a) The largest Lyapunov exponent on the same grid; red is chaos. (b) SALI's class "
        "against what the run reaches. (c) For a sample of the stable cells, the exponent "
        "averaged along the run against that of the periodic orbit, found by Newton shooting.",
        unvaccinated,
        stability.draw_exponents,
    ),
    Figure(
        "fig01_readings",
        "Fig. 1 under other readings of what the paper omits. The orbits are the same in every "
        "panel; only the tangent vectors (rows) and the run length (columns) change.",
        readings,
        search.draw_unvaccinated_readings,
    ),
    Figure(
        "fig01_search",
        "With μ as printed, no reading searched shows all that the text describes. (a, b) The "
        "share of the plane that SALI calls chaotic, against run length. (c) The described "
        "features that each reading shows: four of Fig. 1, then two of Fig. 2. Of the readings "
        "that show most of Fig. 1, we take the plainest, at a length beyond which it hardly "
        "changes.",
        readings,
        search.draw_search,
    ),
    Figure(
        name="fig01_per_year",
        caption="SALI with the death rate read per year, which is our inference. With tangent "
        "vectors in (s, i, r), a wedge at high R₀ and low δ appears, as the paper describes; its "
        "orbits are almost all stable. But every long run also marks a large region at high δ, "
        "where the paper reports only small islands, so this is probably not what the authors ran. "
        "In the last row it is the regular area that has the described shape, a wedge with "
        "islands that grow with R₀; without the paper's images we cannot tell if that is chance.",
        experiment=yearly_readings,
        draw=search.draw_yearly_readings,
    ),
    Figure(
        "fig02",
        "SALI over R₀ and δ at four rates of newborn vaccination, averaged over its swings as in "
        "Fig. 1. Under that figure's reading the main region stays and the islands widen. The band "
        "at the left edge, where the infection dies out, is called chaotic too.",
        vaccinated,
        stability.draw_vaccinated_sali,
    ),
    Figure(
        "fig02_lyapunov",
        "With μ as printed, nearly all “chaotic” cells of our Fig. 2 are stable. Left: the largest "
        "Lyapunov exponent on the same grids; red is chaos. Right: SALI's class against what the "
        "run reaches.",
        vaccinated,
        stability.draw_vaccinated_exponents,
    ),
    Figure(
        "fig02_readings",
        "Fig. 2(d) under other readings of what the paper omits. With tangent vectors in "
        "(s, i, r), vaccination shrinks the main region as the paper reports: it weakens the "
        "damping of the stable orbit, so the vectors align more slowly.",
        readings,
        search.draw_vaccinated_readings,
    ),
    Figure(
        "fig02_true_chaos",
        "With μ as printed, newborn vaccination widens the chaotic region and moves it to higher "
        "R₀. (a, b) The largest Lyapunov exponent at low R₀; red is chaos. (c) The chaotic share "
        "of the whole plane, from quasi-random points.",
        true_chaos,
        stability.draw_true_chaos,
    ),
    Figure(
        name="fig02_death_rates",
        caption="Whether vaccination reduces chaos depends on the unit of the death rate. The "
        "largest Lyapunov exponent at each p; red is chaos. Left: as printed, a small chaotic "
        "region at low R₀ moves up and widens. Right: read per year, a large one at high R₀ moves "
        "out of the plane. Under both, chaos lies mainly at high δ.",
        experiment=long_run,
        draw=death_rates.draw_planes,
    ),
    Figure(
        name="fig02_transients",
        caption="The chaotic share of the plane against the transient that is discarded. (a) As "
        "printed, it hardly depends on it. (b) With the death rate read per year, many runs are "
        "chaotic for thousands of seasons before they settle, so the benefit of vaccination is "
        "absent at first and grows until the shares level off. (c) With the step halved they "
        "take the same course.",
        experiment=long_run,
        draw=death_rates.draw_convergence,
    ),
    Figure(
        "fig03",
        "The peak share infected over R₀ and δ without vaccination: (a) in the first wave, (b) in "
        "the highest later wave, on a logarithmic scale. At high R₀ that wave comes early, and "
        "seasonality lowers it slightly; the waves that remain in the long run rise with δ.",
        seasonal_waves,
        waves.draw_seasonal_waves,
    ),
    Figure(
        "fig04",
        "The peak share infected over R₀ and the vaccination rate: (a) in the first wave, (b) in "
        "the highest later wave, on a logarithmic scale. Above the dashed analytic threshold the "
        "infection dies out.",
        vaccinated_waves,
        waves.draw_vaccinated_waves,
    ),
    Figure(
        "fig04_troughs",
        "Below the threshold the infection always returns, however deep the trough. Near it the "
        "trough lies far under one person in any real population, so those later waves belong to "
        "the equations alone.",
        troughs,
        waves.draw_troughs,
    ),
]
