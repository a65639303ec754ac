"""What is computed for the figures and tables, and the measurements that claims share with them."""

ASSUMPTIONS = [
    "The paper gives no transients, run lengths or grids. Ours are stored with each dataset, and "
    "every orbit starts from the paper's S = 1.2, I = 0.4. Exponents are per step. A scan in "
    "which every orbit is strongly stable ends after 5,000 steps.",
    "The period of the seasons is T = 0.5 throughout; only Fig. 3's caption gives it. A step lasts "
    "about six periods, so the map samples the seasons but cannot follow them. A time n h that "
    "falls exactly on a change of season belongs to the season that begins there.",
    "Entropy is measured per peak of S, and a peak comes every seven steps.",
    "A kneading word's step h is the centre of its periodic window, where the two multipliers of "
    "its cycle sum to 0.",
    "The paper gives no h for the ends of its period 7 or for its doublings. We locate them by "
    "continuation. It begins in the first range of h where orbits from the paper's start reach "
    "period 7.",
    "An orbit counts as chaotic when its largest exponent is above 0.001.",
    "The paper gives no rule for its vaccination threshold, which it reads from Fig. 6. Ours is "
    "the least v0, on a grid of step 0.0005, from which the mean positive exponent over the range "
    "of h stays below a level. Unless stated, the level is 0.001 and epsilon is 0.002, the paper's "
    "example. A companion of Fig. 6 varies the level and the range.",
    "Fig. 6(b) takes its slopes from straight lines fitted around each v0, with weights that "
    "fall to zero 0.006 away.",
    "Fig. 7's caption gives v0 = 0.02 for both (b) and (c), perhaps by a slip of the "
    "transcription. Panel (c) uses 0.025, as far above the threshold as (a) is below it.",
]
