"""Figs. 1-6, the role of the alpha that Examples 1-3 omit, and the endemic point."""

import functools

from reproductions.audit import Figure
from reproductions.selvam_praveen import experiments
from reproductions.selvam_praveen.figures import endemic_point, examples, growth, omitted_alpha

FIGURES = [
    Figure(
        name="fig01",
        caption="Example 1, which gives no α, the saturation of the incidence. Time plots and the "
        "orbit in the plane of S and I, (a-c) with Example 4's α and (d-f) with a larger one. "
        "Only the lower row has the R₀ below 1 that the paper states.",
        experiment=experiments.example_1,
        draw=functools.partial(examples.example, 1),
        says="In Example 1, R₀ is below 1 and the disease-free equilibrium is globally stable.",
        claims=["example-1-*"],
    ),
    Figure(
        name="fig01_alpha",
        caption="The role of the α that Examples 1-3 omit. (a) R₀ along α, almost the same in "
        "Examples 1 and 2: the first is as stated for a large α, and the second for a small one. "
        "(b) The two ranges just fail to meet, so each example needs its own α, which the paper "
        "allows. (c) The values that S takes in the long run in Example 3, which oscillates over "
        "a wide range of α.",
        experiment=experiments.alpha_scan,
        draw=omitted_alpha.along_alpha,
        says="R₀ is below 1 in Example 1 and above 1 in Example 2, and Example 3 oscillates on a "
        "limit cycle.",
        claims=["example-[12]-r0", "examples-common-alpha", "example-3-limit-cycle"],
    ),
    Figure(
        name="fig02",
        caption="Example 2, which gives no α, the saturation of the incidence. Time plots and the "
        "orbit in the plane of S and I, (a-c) with Example 4's α and (d-f) with the larger one "
        "that suits Example 1. Only the upper row has the R₀ above 1 that the paper states.",
        experiment=experiments.example_2,
        draw=functools.partial(examples.example, 2),
        says="In Example 2, R₀ is above 1 and the endemic equilibrium is globally stable.",
        claims=["example-2-*"],
    ),
    Figure(
        name="fig02_endemic_point",
        caption="The endemic equilibrium, where the infection persists at a steady level. The "
        "orbit of Example 2 (black), with Example 4's α, beside the paper's formula (dashed) for "
        "(a) the susceptibles and (b) the infectives. As printed, both are negative. With one "
        "sign changed in each (dotted), they are the values on which the orbit settles.",
        experiment=experiments.example_2,
        draw=endemic_point.against_orbit,
        says="The endemic equilibrium has S = K/A and I = (1 + r)/A − rK/A², where K = μ + γ and "
        "A = αK − β.",
        claims=["endemic-point"],
    ),
    Figure(
        name="fig03",
        caption="Example 3, which gives no α, with that of Example 4. (a, b) The populations "
        "oscillate. (c) In the plane of S and I, the orbit settles on a closed curve; its later "
        "half is black.",
        experiment=experiments.example_3,
        draw=functools.partial(examples.example, 3),
        says="Example 3 oscillates, and its orbit settles on a limit cycle.",
        claims=["example-3-limit-cycle"],
    ),
    Figure(
        name="fig04",
        caption="Example 4: the infectives for each contact rate β, on (a) a linear and (b) a "
        "logarithmic scale. With the printed 0.19 the infection persists. Read as 0.019 (dashed), "
        "it dies out, as it does for the other two values.",
        experiment=experiments.example_4,
        draw=examples.varied_beta,
        says="R₀ is below 1 in Example 4 for each of β = 0.097, 0.068 and 0.19.",
        claims=["example-4-*"],
    ),
    Figure(
        name="fig05",
        caption="The bifurcation diagram along the growth rate r, with assumed parameters. "
        "(a) The values that S takes in the long run. At the Neimark-Sacker point the endemic "
        "equilibrium gives way to a closed curve. The ticks above mark the panels of Fig. 6. "
        "(b) The largest Lyapunov exponent of Eq. 2, which is 0 on a closed curve and positive in "
        "chaos.",
        experiment=experiments.growth_scan,
        draw=growth.bifurcations,
        says="The susceptible population bifurcates as r changes, and the dynamics is complex for "
        "some parameters.",
        claims=["neimark-sacker", "complex-dynamics"],
    ),
    Figure(
        name="fig06",
        caption="Six values of r from Fig. 5. Each panel has the first steps of the susceptibles "
        "above, and below them the attractor: the states that a long run keeps visiting. The "
        "attractors tell apart a closed curve, a cycle and chaos, whose time plots are alike. λ "
        "is the largest Lyapunov exponent (per step).",
        experiment=experiments.regimes,
        draw=growth.regimes,
        says="The motion of the susceptibles changes its nature from one range of r to another, "
        "and can be complex.",
        claims=["neimark-sacker", "complex-dynamics"],
    ),
]
