"""What the abstract and the closing paragraph of Section 5 ask the reader to believe."""

from reproductions.audit import Conclusion

CONCLUSIONS = [
    Conclusion(
        name="r0-decides-equilibria",
        where="Abstract; Section 5",
        statement=(
            "The basic reproduction number R₀ is as given, and one endemic equilibrium joins the "
            "disease-free one just when it exceeds 1."
        ),
        claims=["reproduction-number", "disease-free-point", "endemic-above-threshold"],
        expected="holds",
    ),
    Conclusion(
        name="disease-free-stability",
        where="Abstract; Proposition 2",
        statement="The given conditions tell when the disease-free equilibrium is locally stable.",
        claims=[
            "jacobian-e0",
            "sink-bounds",
            "sink-lower-bound",
            "source-condition",
            "non-hyperbolic",
        ],
        expected="holds once corrected",
        reason=(
            "The paper asks a source to meet two inequalities that exclude each other. Either one "
            "is enough."
        ),
        finding="The condition for stability is right; that for a source needs a correction.",
    ),
    Conclusion(
        name="endemic-analysis",
        where="Abstract; Sections 2 and 3",
        statement="The given formulas locate the endemic equilibrium and describe its stability.",
        claims=["endemic-point", "jacobian-e1"],
        expected="holds in part",
        reason=(
            "The two wrong signs of the equilibrium's formula carry over to the Jacobian. That "
            "matrix also lacks a plus sign, and has its wrong term in two entries. The paper "
            "derives no condition from it."
        ),
        finding="Two signs mend the equilibrium; its Jacobian also has a wrong term.",
        figure="fig02_endemic_point",
    ),
    Conclusion(
        name="examples-confirm-stability",
        where="Abstract; Section 4",
        statement=(
            "The examples bear out the analysis, with equilibria that attract every orbit and with "
            "a limit cycle."
        ),
        claims=[
            "example-1-r0",
            "example-2-r0",
            "example-1-global-stability",
            "example-2-global-stability",
            "example-3-limit-cycle",
            "example-4-r0-0.097",
            "example-4-r0-0.068",
            "example-4-r0-0.19",
        ],
        expected="depends",
        reason=(
            "Examples 1-3 omit α, which damps transmission. With the paper's only value of it, "
            "Examples 2 and 3 hold. Example 1 needs a larger α or a zero restored to its contact "
            "rate β, and one β in Example 4 seems to have lost a zero."
        ),
        depends_on="the α or β of Example 1, and which starts are allowed",
        finding="The examples hold for orbits that stay positive, the first with another α or β.",
        figure="fig01_alpha",
    ),
    Conclusion(
        name="has-complex-dynamics",
        where="Abstract; Section 5",
        statement="The model bifurcates and shows complex dynamics as its parameters change.",
        claims=["neimark-sacker", "complex-dynamics"],
        expected="holds",
        reason=(
            "The paper gives no parameters for its diagram. With those of its examples, a higher "
            "growth rate brings oscillations and then chaos."
        ),
        figure="fig05",
    ),
    Conclusion(
        name="eradication-needs-low-r0",
        where="Section 5",
        statement="To eradicate the disease, R₀ must be brought below a threshold.",
        claims=["eradication-threshold"],
        expected="holds",
        reason=(
            "The threshold is 1 where the healthy population is steady, as in all the examples, "
            "and somewhat higher where it oscillates."
        ),
    ),
]
