"""The figures and tables, with their captions."""

from reproductions.audit import Figure, Table
from reproductions.rashidinia2018.experiments.birth_rate import entropy_along_alpha
from reproductions.rashidinia2018.experiments.landmarks import evidence
from reproductions.rashidinia2018.experiments.return_map import return_map as returns
from reproductions.rashidinia2018.experiments.scans import (
    forced_diagram,
    printed_diagram,
    seasonality_plane,
    seasons,
    unforced_diagram,
)
from reproductions.rashidinia2018.experiments.threshold import threshold_sensitivity
from reproductions.rashidinia2018.experiments.vaccination import (
    mean_exponents,
    vaccinated_exponents,
)
from reproductions.rashidinia2018.experiments.window import window_branches
from reproductions.rashidinia2018.figures import (
    return_map,
    scans,
    tables,
    threshold,
    vaccination,
    window,
)

FIGURES = [
    Figure(
        "fig01",
        "The route to chaos as the step h grows, without seasons and with the corrected α. "
        "(a) Attractors in S and I, (b) their values of S, (c) the largest Lyapunov exponent. A "
        "fixed point gives way to an invariant circle, whose exponent is zero where the paper "
        "reports weak chaos, and then to a cycle of period 7 that doubles into chaos.",
        unforced_diagram,
        scans.unforced_diagram,
    ),
    Figure(
        "fig01_as_printed",
        "The printed α gives a stable fixed point and nothing else. (a) The orbit diagram and "
        "(b) the largest exponent, over a range of h much wider than the paper's. Orbits from the "
        "paper's start diverge before the fixed point loses its stability.",
        printed_diagram,
        scans.printed_diagram,
    ),
    Figure(
        name="fig01_branches",
        caption="The window of period 7 opens in a fold and ends in a flip, with the corrected α. "
        "(a) The stable and the unstable cycle that are born together on the invariant circle, "
        "followed by continuation over the orbit diagram. Bifurcations are marked on a cycle's "
        "highest point. (b) The highest band, with the cycles of periods 14 and 28. The paper "
        "gives no h for these bifurcations. Its homeochaos ends just before the fold, and its "
        "range M begins just before the first flip.",
        experiment=window_branches,
        draw=window.window_branches,
    ),
    Figure(
        "fig02",
        "The peaks of S follow a map with one hump, with two corrections: α, and every second "
        "maximum as a peak. (a) The attractor's "
        "seven bands, (b) a stretch of the series, (c) each peak against the one before, (d) the "
        "peaks across the range M, (e) the entropy of the kneading word read from each orbit, "
        "with the words of Table 1 at their steps. The map has a slight thickness, so a few narrow "
        "windows open out of turn, and there the entropy read from the attractor dips.",
        returns,
        return_map.return_map,
    ),
    Figure(
        "fig02_successive_maxima",
        "Only every second maximum of S gives a map with one hump. (a) Each local maximum against "
        "the one before, as the paper's text prescribes. (b) The same for every second "
        "maximum, one in seven steps, which Fig. 2 uses.",
        returns,
        return_map.successive_maxima,
    ),
    Figure(
        name="fig02_birth_rate",
        caption="The paper's own entropy points to α = 1.2. (a) The entropy of the return map at "
        "the step of Fig. 2(c), as α varies, and (b) the same enlarged. It meets the value of the "
        "paper's worked example at α = 1.2, to five digits. The paper does not say that its "
        "example belongs to this step, so this is evidence for the correction and not a claim.",
        experiment=entropy_along_alpha,
        draw=return_map.entropy_along_alpha,
    ),
    Figure(
        "fig03",
        "The contact rate alternates between a low and a high season of equal length. It is read "
        "from the model's own equation for I.",
        seasons,
        scans.seasons,
    ),
    Figure(
        "fig04",
        "Fig. 1 with weak seasons, with the corrected α. (a) Attractors in S and I, (b) their "
        "values of S, (c) the largest Lyapunov exponent. Seasons blur the cycles and close most "
        "windows in the chaos. Between the dashed lines, where the paper reports weak chaos, the "
        "exponent is zero or negative; stronger seasons do give some there.",
        forced_diagram,
        scans.forced_diagram,
    ),
    Figure(
        "fig05",
        "Chaos lies at large steps for every strength of the seasons, with the corrected α. The "
        "largest Lyapunov exponent (a) as a surface over h and ε and (b) from above. Narrow "
        "stripes are resonances between the step and the period of the seasons.",
        seasonality_plane,
        scans.seasonality_plane,
    ),
    Figure(
        "fig06",
        "Vaccination removes chaos from the paper's range of h, with the corrected α. (a) The mean "
        "of the positive exponents over that range and (b) its slope, for weak and stronger "
        "seasons. Both curves have lost nine tenths of their height by the printed threshold, as "
        "the paper reads them. The stronger seasons leave a tail of weak chaos beyond it.",
        mean_exponents,
        vaccination.mean_exponents,
    ),
    Figure(
        name="fig06_threshold",
        caption="What the vaccination threshold depends on, with the corrected α. (a) Vaccination "
        "moves the chaos, in red, to longer steps. (b) So the threshold rises with the top of the "
        "range of h; the paper's value holds for its own range and those near it. (c) At levels "
        "near the bend of the curves in Fig. 6, the threshold is about the same for all seasons, "
        "as the paper says. At lower levels it rises with their strength. The shaded band holds "
        "what rounds to the paper's value.",
        experiment=threshold_sensitivity,
        draw=threshold.threshold_sensitivity,
    ),
    Figure(
        "fig07",
        "The largest exponent below, at and above the printed vaccination threshold, with the "
        "corrected α. Vaccination shifts the whole pattern to larger h, so the chaos leaves the "
        "range through its upper end. Dots mark the chaotic steps, which the paper circles.",
        vaccinated_exponents,
        vaccination.vaccinated_exponents,
    ),
]

TABLES = [
    Table(
        "table1",
        "Kneading words with their characteristic polynomials and entropies, printed and computed "
        "from each word's Markov matrix. The last row is the worked example, under the word that "
        "its matrix belongs to. The column h gives the step at which the model, with the "
        "corrected α, has that word as a superstable cycle.",
        returns,
        tables.kneading_words,
    ),
    Table(
        "table_evidence",
        "The evidence for α = 1.2: landmarks along h under the printed parameters, the correction "
        "and its nearest rivals. The first row holds the ends of the paper's homeochaos and of "
        "its range M, and its example's entropy. A fitted rate is the one that brings the "
        "Neimark-Sacker point as near as it can come to the printed onset. Periods 7 and 14 begin "
        "at a fold and a flip, located by continuation. An empty cell means "
        "that there is no such landmark. Raising β0 by the same factor only rescales S and I, so "
        "no landmark can tell it from the correction.",
        evidence,
        tables.evidence,
    ),
]
