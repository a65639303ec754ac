"""Why several claims do not hold."""

OTHER_DYNAMICS = "the reported motion is not that of Eq. 1.3"
UNSTATED_STARTS = "the starts of Fig. 1 are not given"
UNSTATED_MEASURE = "the harm of chaos has no stated measure"
CAUSES = {
    OTHER_DYNAMICS: (
        "The cycles and ranges that Section 3 reads off its figures are not those of the printed "
        "map. Other values of the transmission rate b and the crowding c do not mend this. They "
        "act only through k = c / √b, and a scan of k finds no cycle as short as those reported. "
        "As the growth parameter a rises to 1, a fixed point is stable below a = 2k and never "
        "again. The text does not show what was computed instead."
    ),
    UNSTATED_STARTS: (
        "Where the map oscillates, it can have several attractors at once. Which of them a diagram "
        "shows depends on where its runs start, and on whether each value of a starts afresh or "
        "carries on from the last."
    ),
    UNSTATED_MEASURE: (
        "Beside a cycle with the same parameters, chaos looks more harmful by its extremes, but "
        "not by its averages. Section 4 does not say which it means."
    ),
}
