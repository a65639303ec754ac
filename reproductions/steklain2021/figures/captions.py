"""What the captions of Figs. 1 and 2 and of their companions share."""

# What the text says of each figure, which their companions examine too.
FIG01_SAYS = (
    "SALI is below 10⁻⁸ in a main region at high R₀ and low δ, which reaches larger δ as R₀ grows. "
    "Outside it lie several small islands, which become larger with R₀."
)
FIG01_CLAIMS = ["sali-main-region", "sali-main-region-shape", "sali-islands", "sali-islands-grow"]
FIG02_SAYS = (
    "As more newborns are vaccinated, the main region of small SALI and the islands both shrink."
)
FIG02_CLAIMS = ["sali-main-region-shrinks", "sali-islands-shrink"]

WHAT_A_READING_IS = (
    "A reading names the variables that carry SALI's two tangent vectors, and the run length t in "
    "infectious periods. The vectors start along the first two axes or, where called oblique, "
    "along none."
)
