"""What the title, the abstract and Sec. IV ask the reader to believe."""

from reproductions.audit import Conclusion

_SPAN = "whether the paper means centuries or the very long run"

CONCLUSIONS = [
    Conclusion(
        name="vaccination-stabilises",
        where="Title; abstract; Sec. IV",
        statement="Vaccinating newborns makes epidemics less chaotic, and so more predictable.",
        claims=["vaccination-reduces-chaos", "chaotic-cases-stabilised"],
        expected="depends",
        depends_on=_SPAN,
        reason="For centuries the chaos is weaker but just as widespread, as Lyapunov exponents "
        "show. The paper's own evidence is its Fig. 2, but under the setting that we infer, what "
        "shrinks there is a stable region. We take the death rate to be per year; if it is not, "
        "vaccination instead enlarges a small chaotic region.",
        finding="Vaccination weakens chaos, but removes it only over thousands of years.",
        figure="fig02_transients",
    ),
    Conclusion(
        name="sali-finds-chaos",
        where="Title; abstract; Sec. IV",
        statement="A grid of the chaos indicator SALI shows which epidemics are chaotic.",
        claims=["sali-marks-chaos"],
        expected="fails",
        reason="The paper takes a SALI near zero to mean chaos. Under the setting that we infer, "
        "almost every such epidemic settles to a regular cycle, and almost no chaotic one has so "
        "small a SALI. Computed in the usual way, from tangent vectors, SALI also falls to zero on "
        "stable orbits of this model.",
        finding="In our reconstruction, SALI marks stable epidemics and misses the chaotic ones.",
        figure="fig01_lyapunov",
    ),
    Conclusion(
        name="where-chaos-lies",
        where="Sec. IV",
        statement="Chaos lies mainly at high R₀ and weak seasonality.",
        claims=["chaos-at-high-r0", "chaos-at-low-delta"],
        expected="fails",
        depends_on=_SPAN,
        reason="Chaos lies where the seasons are strong, whether the death rate is read per year, "
        "as we infer, or put into the equations as printed. With the rate per year, the chaos that "
        "lasts does lie at high R₀.",
        finding="High R₀ with weak seasons is almost always stable.",
        figure="fig02_transients",
    ),
    Conclusion(
        name="islands-vanish",
        where="Sec. IV",
        statement="Islands of chaos lie outside the main region, and tend to vanish under "
        "vaccination.",
        claims=["sali-islands", "sali-islands-shrink", "islands-are-chaotic"],
        expected="holds in part",
        reason="The islands are small patches of Fig. 1 in which SALI is near zero. We inferred "
        "our setting in part from the paper's description of them, so that agreement is no "
        "independent test. Their epidemics settle to regular cycles.",
        finding="The islands behave as described, but are stable.",
        figure="fig01_lyapunov",
    ),
    Conclusion(
        name="most-diseases-regular",
        where="Sec. IV",
        statement="Most known diseases, whose R₀ is low, are not chaotic in this model.",
        claims=["known-diseases-regular"],
        expected="holds",
        reason="None stays chaotic at low R₀. But with strong seasons they are chaotic for a time: "
        "after 200 years, this transient still covers nearly half of the low-R₀ part of Fig. 1.",
        figure="fig02_transients",
    ),
    Conclusion(
        name="measles-can-be-chaotic",
        where="Sec. IV",
        statement="A disease as contagious as measles can be chaotic, depending on seasonality.",
        claims=["measles-chaos"],
        expected="holds",
        reason="With the death rate per year, as we infer, strong seasons make it chaotic. With "
        "the rate put into the equations as printed, it is stable.",
        figure="fig02_transients",
    ),
    Conclusion(
        name="r0-sets-the-peaks",
        where="Sec. IV",
        statement="A larger R₀ gives a higher first wave and lower later ones.",
        claims=["first-wave-r0", "later-waves-r0"],
        expected="holds",
        figure="fig03",
    ),
    Conclusion(
        name="seasons-raise-the-peaks",
        where="Sec. IV",
        statement="Stronger seasonality raises the peaks of infection.",
        claims=["first-wave-seasonality", "later-waves-seasonality"],
        expected="holds",
        reason="The first wave rises everywhere, though visibly only at low R₀. The highest later "
        "wave rises on average, but falls at some values of R₀.",
        figure="fig03",
    ),
    Conclusion(
        name="first-wave-hardly-affected",
        where="Abstract; Sec. IV",
        statement="Vaccinating newborns has little effect on the first wave.",
        claims=["first-wave-little-changed"],
        expected="holds",
        figure="fig04",
    ),
    Conclusion(
        name="later-waves-stopped",
        where="Abstract; Sec. IV",
        statement="Vaccinating enough newborns stops later waves, and a larger R₀ needs more.",
        claims=["later-waves-contained", "threshold-rises"],
        expected="holds",
        reason="The share that is needed is the classical threshold of herd immunity.",
        figure="fig04",
    ),
]
