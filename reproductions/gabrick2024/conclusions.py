"""What the title, the abstract, the lead paragraph and Sec. VI ask the reader to believe."""

from reproductions.audit import Conclusion

CONCLUSIONS = [
    Conclusion(
        name="planes-hold-shrimps",
        where="Abstract; Sec. VI",
        statement="Under constant vaccination, chaos and cycles interleave as parameters change, "
        "with the periodic islands called shrimps.",
        claims=["planes-hold-chaos-and-cycles", "shrimps-exist"],
        expected="holds",
        figure="fig04",
    ),
    Conclusion(
        name="vaccination-need-not-end-chaos",
        where="Abstract; Sec. VI",
        statement="Constant vaccination need not suppress chaos, even at rates above 0.95.",
        claims=["chaos-at-high-vaccination", "chaos-beta0-range"],
        expected="holds",
        reason="It takes about twice the contact rate of the other figures. The 0.95 is a rate per "
        "year, not a share of the people.",
        figure="fig05",
    ),
    Conclusion(
        name="thresholds-have-simple-forms",
        where="Abstract; Sec. VI",
        statement="The vaccination rate that ends transmission follows five fitted formulas, some "
        "linear and some not.",
        claims=[
            "threshold-straight",
            "threshold-gamma-form",
            "threshold-beta1-bend",
            *(f"threshold-{x}-{k}" for x in ("alpha", "gamma", "beta0", "delta") for k in "ac"),
            "threshold-beta1-fit",
        ],
        expected="holds once corrected",
        reason="The fifth formula, for seasonality, is too high for the strongest seasons.",
        finding="The vaccination formulas have the right forms, but four need a sign or a digit "
        "mended.",
        figure="fig06_threshold",
    ),
    Conclusion(
        name="chaos-leaves-the-total-unchanged",
        where="Abstract",
        statement="The total number infected is the same in chaotic and in periodic regimes.",
        claims=["total-infected-alpha", "total-infected-gamma", "total-infected-coexisting"],
        expected="holds",
        reason="On average, the totals differ by a few per cent or less.",
    ),
    Conclusion(
        name="campaigns-control-chaos",
        where="Title; abstract; Sec. VI",
        statement="A periodic campaign can make chaos periodic, in bands of its frequency and "
        "amplitude.",
        claims=["bands-chaos-without-campaign", "bands-stay-periodic", "bands-survive-longer-runs"],
        expected="holds",
        reason="All 13 bands are there, and survive longer runs. The quoted campaigns drift "
        "against the seasons, so many orbits have irregular spells, and most quoted onsets depend "
        "on the year of recording.",
        figure="fig08",
    ),
    Conclusion(
        name="bands-begin-in-crises",
        where="Sec. VI; abstract",
        statement="Most bands begin in a crisis or by period doubling.",
        claims=["bands-set-in-by-crisis-or-doubling", "bands-set-in-by-doubling"],
        expected="holds",
        reason="Five begin in a crisis, four by doubling and three at a fold; one is left open. "
        "The abstract puts crises first, which is right if any sudden onset is called one.",
        figure="fig08_branches",
    ),
    Conclusion(
        name="campaigns-select-an-attractor",
        where="Title; lead paragraph; Sec. VI",
        statement="Where two attractors coexist, a periodic campaign can select either.",
        claims=[
            "control-selects-the-cycle",
            "control-selects-chaos",
            "control-period-1-takes-over",
        ],
        expected="holds",
        reason="The cycle is selected as regular outbreaks, whose heights the campaign makes vary.",
        figure="fig12_tests",
    ),
    Conclusion(
        name="campaigns-favour-chaos",
        where="Title; abstract; Sec. VI",
        statement="Chaos stays preferred to a coexisting cycle under a campaign, which enlarges "
        "its basin and all but destroys the cycle's.",
        claims=[
            "control-chaos-stays-preferred",
            "control-selects-chaos",
            "control-destroys-periodic-basins",
            "control-enlarges-chaotic-basin",
        ],
        expected="depends",
        reason="Most starts reach chaos, with or without a campaign. Chaos takes the cycle's basin "
        "mainly under slow ones.",
        depends_on="whether regular outbreaks of varying height still count as the cycle",
        finding="Most campaigns stop the cycle from repeating exactly, but do not turn it into "
        "chaos.",
        figure="fig12_tests",
    ),
    Conclusion(
        name="chaos-is-milder",
        where="Abstract; lead paragraph; Secs. V A and VI",
        statement="Chaos is milder than the coexisting cycle, with lower peaks and more time at "
        "low infection, by decades in Table I.",
        claims=[
            "peaks-lower-in-chaos",
            "bistable-periodic-peaks-higher",
            "time-at-low-infection",
            "time-above-shorter-in-chaos",
            "time-below-common-threshold",
            "time-below-size-of-lead",
        ],
        expected="holds in part",
        reason="The paper's thresholds for “low” lie near the peaks, which gives chaos a small "
        "lead. Decades appear only if time below the floor is left out, and the cycle has more of "
        "that.",
        finding="Chaos has lower peaks, but its extra time at low infection is under 3 years in "
        "200, not 26 to 76.",
        figure="fig13_levels",
    ),
    Conclusion(
        name="chaos-prevails-because-milder",
        where="Abstract; Secs. I and V A",
        statement="A campaign destroys the cycle's basin because chaos has the more desirable "
        "epidemics.",
        claims=[],
        expected="cannot be checked",
        reason="Both properties can be measured, but the equations fix where a start leads, and "
        "nothing in them responds to desirability.",
        finding="No computation can show that a basin is larger because its attractor is more "
        "desirable.",
    ),
    Conclusion(
        name="chaos-lasts",
        where="Sec. VI",
        statement="The chaos that coexists with a cycle lasts, and can be forecast for about three "
        "years.",
        claims=[
            "bistable-attractors",
            "bistable-chaos-lasts",
            "bistable-ranges-by-maxima",
            "horizon-0.18",
            "horizon-0.36",
        ],
        expected="holds",
        reason="This is under constant vaccination; a campaign can make the chaos a transient.",
        figure="fig07",
    ),
]
