"""What the title, the abstract and Section 4 ask the reader to believe."""

from reproductions.audit import Conclusion

CONCLUSIONS = [
    Conclusion(
        name="has-transcritical-bifurcation",
        where="Abstract; Section 4",
        statement="The discrete model has a transcritical bifurcation, where infection sets in.",
        claims=["theorem-2.1", "theorem-2.3"],
        expected="holds",
        reason=(
            "It lies where Theorems 2.1 and 2.3 put it, though the second must exclude one value "
            "of the growth parameter, a = 2."
        ),
        figure="fig01_theorems",
    ),
    Conclusion(
        name="has-flip-bifurcation",
        where="Abstract; Section 4",
        statement="The model has flip bifurcations, where a steady state gives way to period 2.",
        claims=["theorem-2.2", "theorem-2.4"],
        expected="holds",
        reason=(
            "They lie where Theorems 2.2 and 2.4 put them. The first needs one more condition for "
            "its cycle to be stable, and the second must exclude a = 2."
        ),
        figure="fig01_theorems",
    ),
    Conclusion(
        name="has-hopf-bifurcation",
        where="Abstract; Section 4",
        statement="The model has a Hopf bifurcation, where lasting oscillations begin.",
        claims=["theorem-2.5", "hopf-multipliers", "hopf-theta-negative"],
        expected="holds",
        reason=(
            "Theorem 2.5 is right except at a = 3. One step of its proof has wrong terms, yet the "
            "correct ones lead to the same result."
        ),
        figure="fig01_theorems",
    ),
    Conclusion(
        name="has-chaos",
        where="Title; Abstract; Section 4",
        statement="The model is chaotic for some parameters, with a positive Lyapunov exponent.",
        claims=["chaos"],
        expected="holds",
        reason="Chaos occurs within the range of parameters that the paper simulates.",
        figure="fig01_route",
    ),
    Conclusion(
        name="simulations-show-rich-dynamics",
        where="Abstract; Sections 3 and 4",
        statement=(
            "The simulations show rich dynamics: short cycles, cascades, quasi-periodic "
            "motion, chaos and a return to stability."
        ),
        claims=[
            "period-4",
            "period-5",
            "period-6",
            "period-6-crowded",
            "period-doubling",
            "period-halving",
            "quasi-periodic-from",
            "quasi-periodic-until",
            "tangent-bifurcation",
            "chaos",
            "stable-from-0.862",
        ],
        expected="holds in part",
        reason=(
            "Quasi-periodic motion occurs, but in another range than reported. Where the paper "
            "reports periods 4, 5 and 6 and a return to stability, the printed model comes to rest "
            "or grows without bound. No other transmission rate b and crowding c were found to "
            "give them."
        ),
        depends_on="how the runs behind Fig. 1 are started",
        finding="There is chaos, but not the reported periods or return to stability.",
        figure="fig01",
    ),
    Conclusion(
        name="richer-than-continuous-model",
        where="Section 4",
        statement="The discrete model has far richer dynamics than the continuous one.",
        claims=["euler-step", "continuous-model-has-no-cycle", "theorem-2.5", "chaos"],
        expected="holds",
        reason=(
            "The continuous model has neither cycles nor chaos, so both come from the long time "
            "step of Euler's scheme. That the discrete model also serves better in practice cannot "
            "be tested without data."
        ),
        figure="fig01_route",
    ),
    Conclusion(
        name="chaos-is-harmful",
        where="Section 4",
        statement="Chaos can raise the risk of extinction, and let infection get out of hand.",
        claims=[],
        expected="cannot be checked",
        reason=(
            "The paper puts the harm down to unpredictability, and its model has neither chance "
            "events nor a means of control."
        ),
        finding="The harm of chaos is cited from other work, and this model cannot test it.",
    ),
]
