"""The words of judgement, for claims and for conclusions."""

import enum

# A miss is near within this share of the printed value.
NEAR_SHARE = 0.02
# What stands in place of a verdict after a failed run.
NOT_MEASURED = "could not be measured"


class Verdict(enum.StrEnum):
    REPRODUCED = "reproduced"
    CORRECTED = "corrected"
    CONTRADICTED = "contradicted"
    UNDETERMINED = "undetermined"


class Miss(enum.StrEnum):
    """How a contradicted claim fails."""

    NEAR = "near"
    SLIP = "slip"
    SUBSTANTIVE = "substantive"


class Standing(enum.StrEnum):
    """How a conclusion fares."""

    HOLDS = "holds"
    HOLDS_ONCE_CORRECTED = "holds once corrected"
    HOLDS_IN_PART = "holds in part"
    DEPENDS = "depends"
    FAILS = "fails"
    CANNOT_BE_CHECKED = "cannot be checked"


MEANINGS = {
    Verdict.REPRODUCED: "holds as printed",
    Verdict.CORRECTED: "fails as printed, and holds once corrected; the correction is ours",
    Verdict.CONTRADICTED: "fails; what is true instead is measured",
    Verdict.UNDETERMINED: "depends on something that the paper omits",
}

MISS_MEANINGS = {
    Miss.NEAR: f"within {NEAR_SHARE:.0%} of the printed value",
    Miss.SLIP: "the paper itself gives the right value, or shows the typo, elsewhere",
    Miss.SUBSTANTIVE: "any other miss; only these can bring a conclusion down",
}

STANDING_MEANINGS = {
    Standing.HOLDS: "every deciding claim is reproduced, or misses by little",
    Standing.HOLDS_ONCE_CORRECTED: "it holds after a named correction, or but for a slip",
    Standing.HOLDS_IN_PART: "one deciding claim misses in substance, and another holds",
    Standing.DEPENDS: "it holds under one reading and not under another",
    Standing.FAILS: "a deciding claim misses in substance, and none is shown to hold",
    Standing.CANNOT_BE_CHECKED: "no computation with the model could show it true or false",
}
