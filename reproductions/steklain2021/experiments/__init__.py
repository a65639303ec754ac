"""What is computed, and the settings that the paper leaves to us."""

from reproductions.steklain2021.experiments.grids import OPENING, QUICK
from reproductions.steklain2021.experiments.inferred_setting import LENGTH, OFFSET, SETTING
from reproductions.steklain2021.experiments.transients import CHAOTIC_ABOVE, WINDOW
from reproductions.steklain2021.experiments.waves import LEAST_WAVE

INFERRED = {
    SETTING: (
        "The paper gives the death rate μ = 0.01 without a unit, and does not say how SALI is "
        "computed or how long a run lasts. We read μ per year, which is 0.0002 per infectious "
        f"period, the equations' unit of time. We compute SALI at t = {LENGTH:,} (200 years) from "
        "the susceptible, infectious and recovered shares (s, i, r). It compares the paper's orbit "
        f"with two others, which start {OFFSET:.5f} away, one in s and one in i, and then run "
        "freely. Of 260 readings searched (fig01_search), only this method with this unit shows "
        "all six features that the text describes in Figs. 1 and 2, and it does so at their full "
        "resolution. Starts ten times nearer or further fit as well, and so does t = 7,500. The "
        "same search also fits about one in ten decoy descriptions, which the paper does not give, "
        "so the match could be chance. The results on waves were not used in the search, and "
        "support the unit. The text says that the lines of equal peak height are tilted in Fig. "
        "3(a) and upright in Fig. 4(a). With μ per year they are so, though the tilt is slight; "
        "with μ as printed, those of Fig. 4(a) tilt about as much, or more. All this is our "
        "inference from the text, and no proof of what the authors ran. The alternative, μ = 0.01 "
        "put into the equations as printed, is in fig02_death_rates; `--set mu=0.01` draws the "
        "other figures with it."
    ),
}

ASSUMPTIONS = [
    "The paper gives no integrator, step or grid. We use RK4, at standard quality with the step "
    f"{QUICK.fine} up to t = {OPENING:g} and {QUICK.coarse} afterwards.",
    "At low R₀ (1 − p), i falls below the least number that a computer holds. Where it would "
    "have returned, Figs. 1 and 2 give the cell no value, and count it neither as regular nor as "
    "chaotic. Exponents, waves and the tangent vectors of such cells are computed in ln i, which "
    "has no such limit.",
    "Exponents are those of the (s, i) equations, on which r and v do not act; each of these two "
    "adds the exponent −μ. A cell that has reached a cycle whose multipliers are all below 1 in "
    "size is stable, and is given that cycle's exponent. Any other is chaotic if its largest "
    f"exponent over the next {WINDOW:,} infectious periods exceeds {CHAOTIC_ABOVE:g}. Chaos can be "
    "a long transient, so claims on where it lies are measured twice: at the end of SALI's run, "
    "and once the chaotic shares have stopped moving.",
    "The paper does not define its waves. The first is the first local maximum of i. The later "
    f"ones are the other maxima above {LEAST_WAVE:f} in the following {LENGTH:,} infectious "
    "periods. A later wave counts as stopped only if a run of 200 lifetimes has none.",
]
