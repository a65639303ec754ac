"""Phrases that the report and the command line share."""

from reproductions.audit.findings import Record
from reproductions.audit.verdicts import Standing


def verdict_text(entry: Record) -> str:
    """The verdict of a claim, with its miss if it has one."""
    return (entry["verdict"] or "failed") + (f" ({entry['miss']})" if entry["miss"] else "")


def dependence_text(conclusion: Record) -> str:
    """What a conclusion turns on; empty if none of its claims is undetermined."""
    if not conclusion["depends_on"]:
        return ""
    subject = "It" if conclusion["standing"] == Standing.DEPENDS else "Part of it"
    return f"{subject} depends on {conclusion['depends_on']}."


def setting_text(entry: Record) -> str:
    """How a claim stands to an inferred setting; empty if it is judged under none."""
    if not entry["under"]:
        return ""
    judged = f"Judged under an inferred setting: {entry['under']}."
    if entry["served_to_infer"]:
        return f"{judged} This claim served to infer it, and is no evidence for it."
    return judged
