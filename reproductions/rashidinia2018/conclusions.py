"""What the abstract and the closing section ask the reader to believe."""

from reproductions.audit import Conclusion

CONCLUSIONS = [
    Conclusion(
        name="map-is-richer",
        where="Title, Section 5",
        statement="As its time step grows, the discrete model shows period 7, period doubling and "
        "chaos with the disease present, which the continuous model does not.",
        claims=["period-7", "doubling-cascade", "chaos", "coexistence", "flow-stays-regular"],
        expected="holds once corrected",
        reason="The printed birth rate, α = 0.72, gives only a steady state, and α = 1.2 "
        "gives all of these. They come from Euler steps of about three years, so they do not show "
        "that the discrete model is the better one in practice.",
        finding="Period 7 and chaos appear with a birth rate of 1.2, not the printed 0.72.",
        figure="fig01_as_printed",
    ),
    Conclusion(
        name="different-chaotic-regimes",
        where="Abstract, with the regimes of Section 2.1",
        statement="Without seasons, the Lyapunov exponents reveal different regimes of chaos.",
        claims=["chaos", "homeochaos"],
        expected="holds in part",
        reason="With α = 1.2 the chaos at long steps is real. The weak kind that the paper "
        "calls homeochaos is regular motion, whose small positive exponent vanishes in a long run.",
        finding="One regime is chaotic, once corrected; the other is regular.",
        figure="fig01",
    ),
    Conclusion(
        name="maxima-follow-one-hump",
        where="Abstract, Section 5",
        statement="Over a range of steps, successive maxima of the susceptibles follow a map with "
        "one hump.",
        claims=["successive-maxima", "unimodal-range", "words-found"],
        expected="holds once corrected",
        reason="It needs α = 1.2 and a second correction: only every second maximum follows "
        "such a map.",
        finding="With the corrected birth rate, every second maximum follows a map with one hump.",
        figure="fig02_successive_maxima",
    ),
    Conclusion(
        name="entropy-reveals-chaos",
        where="Abstract, Section 5",
        statement="The topological entropy of the map of maxima measures its complexity, and is "
        "positive where there is chaos.",
        claims=["entropy-marks-chaos", "entropy-increases", "entropy-example", "words-found"],
        expected="holds once corrected",
        reason="With α = 1.2 and every second maximum, the entropy turns positive where chaos "
        "begins and passes through the values that the paper lists.",
        finding="After two corrections, the entropy turns positive where chaos begins.",
        figure="fig02",
    ),
    Conclusion(
        name="next-peak-is-predictable",
        where="Section 5",
        statement="Even in chaos, one peak of the susceptibles accurately predicts the next.",
        claims=["peak-prediction"],
        expected="holds once corrected",
        reason="With α = 1.2 it holds for every second maximum. From one maximum to the very "
        "next the prediction is poor.",
        finding="With the corrected birth rate, a peak predicts the next but one.",
        figure="fig02_successive_maxima",
    ),
    Conclusion(
        name="seasons-bring-complexity",
        where="Abstract, Section 5",
        statement="Seasons make the dynamics more complex and bring on chaos.",
        claims=["seasons-add-complexity", "seasonal-chaos"],
        expected="holds once corrected",
        reason="With α = 1.2 seasons widen the chaos. Most of it is there without them, as "
        "the paper's own Fig. 1 shows, so they are not its main cause.",
        finding="With the corrected birth rate, seasons widen a chaos that is already there.",
        figure="fig05",
    ),
    Conclusion(
        name="vaccination-controls-chaos",
        where="Abstract, Section 5",
        statement="Vaccinating newborns suppresses the chaos, from a threshold of 2% of them.",
        claims=[
            "chaos-suppressed",
            "chaos-fades",
            "chaos-below-threshold",
            "vaccination-threshold",
        ],
        expected="holds once corrected",
        reason="With α = 1.2 it holds for the paper's range of steps. Vaccination moves the "
        "chaos to longer steps, so a much shorter or longer range has another threshold.",
        finding="With the corrected birth rate, vaccinating 2% suppresses chaos in the paper's "
        "range of steps.",
        figure="fig06",
    ),
    Conclusion(
        name="one-threshold-for-all-seasons",
        where="Section 5",
        statement="The vaccination threshold seems not to depend on the strength of the seasons.",
        claims=["threshold-independence"],
        expected="depends",
        reason="With α = 1.2 it holds when read from a plot by eye, as the paper does. If "
        "weak chaos counts too, stronger seasons need more vaccination.",
        depends_on="how little chaos counts as none",
        finding="There is one threshold for all seasons only if weak chaos is not counted.",
        figure="fig06_threshold",
    ),
]
