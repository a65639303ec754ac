"""What the title, the abstract and Sec. IV ask the reader to believe."""

from reproductions.audit import Conclusion

_DEATH_RATE = "the unit of the death rate μ"

CONCLUSIONS = [
    Conclusion(
        name="vaccination-stabilises",
        where="Title; abstract; Sec. IV",
        statement="Vaccinating newborns makes epidemics less chaotic, and so more predictable.",
        claims=["vaccination-reduces-chaos", "chaotic-cases-stabilised"],
        expected="depends",
        depends_on=_DEATH_RATE,
        reason="The death rate μ = 0.01 has no unit. As printed, people live two years, chaos is "
        "rare, and vaccination enlarges it. Read per year (μ = 0.0002), chaos is common and "
        "vaccination reduces it, as the paper says, though only after transients that can last "
        "thousands of years. That unit is our inference, and probably not what the authors ran.",
        finding="Vaccination enlarges chaos as printed, and reduces it if the death rate is per "
        "year.",
        figure="fig02_death_rates",
    ),
    Conclusion(
        name="sali-finds-chaos",
        where="Title; abstract; Sec. IV",
        statement="A grid of the chaos indicator SALI shows which epidemics are chaotic.",
        claims=["sali-marks-chaos"],
        expected="fails",
        reason="In this model SALI also collapses on stable orbits. In our reconstructions of "
        "Fig. 1, most of what it marks ends on such orbits, with either unit of the death rate.",
        finding="In our reconstructions, SALI mostly marks stable epidemics.",
        figure="fig01_lyapunov",
    ),
    Conclusion(
        name="where-chaos-lies",
        where="Sec. IV",
        statement="Chaos lies mainly at high R₀ and weak seasonality.",
        claims=["chaos-at-high-r0", "chaos-at-low-delta"],
        expected="fails",
        depends_on=_DEATH_RATE,
        reason="With either unit of the death rate, that region is almost all stable, and chaos "
        "lies mainly at the stronger seasonality. It lies at low R₀ as printed, and at high R₀ "
        "only if the rate is read per year.",
        finding="High R₀ with weak seasons is almost all stable.",
        figure="fig02_death_rates",
    ),
    Conclusion(
        name="islands-vanish",
        where="Sec. IV",
        statement="Islands that SALI calls chaotic lie outside the main region, and tend to "
        "vanish under vaccination.",
        claims=["sali-islands", "sali-islands-shrink"],
        expected="depends",
        depends_on="the unstated settings of SALI, and the unit of μ",
        reason="No setting that we tried gives the whole of the described Fig. 1, so its islands "
        "cannot be checked. The small islands that we find grow under vaccination.",
        finding="The islands cannot be checked without settings that the paper omits.",
        figure="fig02",
    ),
    Conclusion(
        name="most-diseases-regular",
        where="Sec. IV",
        statement="Most known diseases, whose R₀ is low, are not chaotic in this model.",
        claims=["known-diseases-regular"],
        expected="holds",
        figure="fig01_lyapunov",
    ),
    Conclusion(
        name="measles-can-be-chaotic",
        where="Sec. IV",
        statement="A disease as contagious as measles can be chaotic, depending on seasonality.",
        claims=["measles-chaos"],
        expected="depends",
        depends_on=_DEATH_RATE,
        reason="As printed, it is stable at every degree of seasonality. With the death rate read "
        "per year, strong seasons make it chaotic.",
        finding="Measles can be chaotic only if the death rate is read per year.",
        figure="fig02_death_rates",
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
        expected="depends",
        depends_on="which later wave is meant, and the unit of μ",
        reason="It raises the first wave and those that remain in the long run. As printed, it "
        "slightly lowers the highest later wave at most values of R₀.",
        finding="Stronger seasons raise the first wave and the lasting ones, but not every later "
        "one.",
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
        reason="The threshold is the classical one of herd immunity, with either unit of the death "
        "rate.",
        figure="fig04",
    ),
]
