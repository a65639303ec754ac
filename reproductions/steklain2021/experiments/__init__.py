"""What is computed, and the settings that the paper leaves to us."""

from reproductions.steklain2021.experiments.alignment import CHOSEN_LENGTH, CHOSEN_TANGENTS, REACH
from reproductions.steklain2021.experiments.attractors import CHAOTIC_ABOVE
from reproductions.steklain2021.experiments.cells import OPENING, QUICK
from reproductions.steklain2021.experiments.waves import LEAST_WAVE, LENGTH

ASSUMPTIONS = [
    "The paper rescales time by γ = 50 a year, then takes μ = 0.01 from other work without a unit. "
    "As printed, people live two years; 0.01 a year would be μ = 0.0002. Numbered figures use μ as "
    "printed, and claims are measured under both readings. The unit per year is our inference, as "
    "we have not seen that other work, and it is probably not what the authors ran: every caption "
    "gives μ = 0.01, and it puts a large chaotic region at high δ, which the text does not report. "
    "In its favour, it alone gives the described wedge of small SALI at low δ. `--set mu=` "
    "replaces both readings.",
    "The paper gives neither the run length of SALI nor its tangent vectors. Figs. 1 and 2 launch "
    f"them at t = 0 along the axes of {CHOSEN_TANGENTS} and read SALI at t = {CHOSEN_LENGTH:,}. "
    "With μ as printed, no reading searched shows more of the described Fig. 1. With either μ, "
    "none shows all of it.",
    "At a stable focus, SALI at one time swings with the phase of the damped oscillation, in "
    "fringes that are finer than the grid and would show as moiré. The pictures therefore give "
    f"each cell the tapered mean of log SALI within {REACH} infectious periods of that time, "
    "or within a tenth of a shorter run. Every share and claim uses the value at the time itself, "
    "as the paper does. The cells of Figs. 1 and 2 crowd towards low R₀, and shares count them by "
    "their area.",
    "The paper gives no integrator, step or grid. We use RK4, at standard quality with the step "
    f"{QUICK.fine} up to t = {OPENING:g} and {QUICK.coarse} afterwards.",
    "Exponents are those of the (s, i) equations, on which r and v do not act; each of these two "
    "adds the exponent -μ. A cell is stable if its run has reached a periodic orbit with all "
    "Floquet multipliers inside the unit circle, and chaotic if it has not and its largest "
    f"exponent exceeds {CHAOTIC_ABOVE:g}. A stable cell is given its orbit's Floquet exponent.",
    "The paper does not define its waves. The first is the first local maximum of i. The later "
    f"ones are the other maxima above 1e{LEAST_WAVE} in the following {LENGTH:,} "
    "infectious periods, or in as many lifetimes where a claim takes a lower μ.",
]
