"""What the abstract and the closing section ask the reader to believe."""

from reproductions.audit import Conclusion

CONCLUSIONS = [
    Conclusion(
        name="map-is-richer",
        where="Title, Section 5",
        statement="As its time step grows, the discrete model shows period 7, period doubling and "
        "chaos with the disease present, unlike the continuous model.",
        claims=["period-7", "doubling-cascade", "chaos", "coexistence", "flow-stays-regular"],
        expected="holds once corrected",
        reason="The printed rates give only a steady state. A cycle of seven steps, its doublings "
        "and the chaos all appear with α = 1.2 in place of 0.72 (birth or contact rate, our "
        "inference). They come from advancing the continuous model in steps of about three years, "
        "by Euler's method.",
        finding="Period 7 and chaos need a higher birth or contact rate than the printed one.",
        figure="fig01_as_printed",
    ),
    Conclusion(
        name="map-is-more-effective",
        where="Section 5",
        statement="In practice the discrete model is more effective than the continuous one.",
        claims=[],
        expected="cannot be checked",
        reason="That needs a comparison with observed epidemics, and the paper gives no data.",
        finding="No computation with the two models can show which is better in practice.",
    ),
    Conclusion(
        name="different-chaotic-regimes",
        where="Abstract, with the regimes of Section 2.1",
        statement="Without seasons, the Lyapunov exponents reveal different regimes of chaos.",
        claims=["chaos", "homeochaos"],
        expected="holds in part",
        reason="The first lies at long time steps, and needs the higher birth or contact rate. The "
        "second is what the paper calls homeochaos: its small positive exponent vanishes in a long "
        "run.",
        finding="One regime is chaotic, once corrected; the other is regular.",
        figure="fig01",
    ),
    Conclusion(
        name="maxima-follow-one-hump",
        where="Abstract, Section 5",
        statement="Over a range of steps, each maximum of the susceptibles is a one-humped "
        "function of the last.",
        claims=["successive-maxima", "family-of-maps", "unimodal-range", "words-found"],
        expected="holds once corrected",
        reason="That curve is the return map. One correction is the higher birth or contact rate. "
        "The other is to skip alternate maxima, where the paper's text takes them all.",
        finding="After two corrections, every second maximum follows a curve with one hump.",
        figure="fig02_successive_maxima",
    ),
    Conclusion(
        name="entropy-reveals-chaos",
        where="Abstract, Section 5",
        statement="The topological entropy of the maxima measures their complexity, and is "
        "positive in chaos.",
        claims=["entropy-marks-chaos", "entropy-increases", "entropy-example", "words-found"],
        expected="holds once corrected",
        reason="The corrections are the higher birth or contact rate and the use of every second "
        "maximum. As the time step grows, the entropy also passes through the values that the "
        "paper lists.",
        finding="After two corrections, the entropy turns positive where chaos begins.",
        figure="fig02",
    ),
    Conclusion(
        name="next-peak-is-predictable",
        where="Section 5",
        statement="Even in chaos, one peak of the susceptibles accurately predicts the next.",
        claims=["peak-prediction", "family-of-maps"],
        expected="holds once corrected",
        reason="The correction is the higher birth or contact rate. The peaks alternate between "
        "two ranges of height, or bands, which overlap. If its band is known as well as its "
        "height, a peak also predicts the very next one, within 2% of its range.",
        finding="Once corrected, a peak's height predicts the next peak but one.",
        figure="fig02_successive_maxima",
    ),
    Conclusion(
        name="seasons-bring-complexity",
        where="Abstract, Section 5",
        statement="Seasons make the dynamics more complex, and the chaotic outbreaks are their "
        "result.",
        claims=["seasons-add-complexity", "seasons-cause-chaos"],
        expected="holds in part",
        reason="With the higher birth or contact rate, seasons widen the range of time steps that "
        "give chaos. The remaining chaos comes from the long step itself, and the paper's own Fig. "
        "1 shows it.",
        finding="Seasons add chaos, but most of it occurs without them.",
        figure="fig04",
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
        reason="The correction is the higher birth or contact rate. Vaccination moves the chaos to "
        "longer time steps, so a much shorter or longer range of steps has another threshold.",
        finding="Once corrected, vaccinating 2% suppresses chaos in the paper's range of steps.",
        figure="fig06",
    ),
    Conclusion(
        name="one-threshold-for-all-seasons",
        where="Section 5",
        statement="The vaccination threshold seems not to depend on the strength of the seasons.",
        claims=["threshold-independence"],
        expected="depends",
        reason="With the higher birth or contact rate, the thresholds agree when they are read "
        "from a plot by eye, as in the paper. But stronger seasons leave some weak chaos, which "
        "takes more vaccination to remove.",
        depends_on="how weak the chaos must be to count as gone",
        finding="Seasons leave the threshold unchanged only if weak chaos is ignored.",
        figure="fig06_threshold",
    ),
]
