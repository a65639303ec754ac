"""A paper's causes, corrections and inferred settings, each with the claims that rest on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from reproductions.audit.model import Paper
from reproductions.audit.report.wording import reason_for
from reproductions.audit.results.records import ClaimRecord


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """One name's entry. A name that is both a cause and an inferred setting, say, has one entry."""

    name: str
    kinds: list[str]
    ids: list[str]
    texts: list[str]
    claims: list[ClaimRecord]

    @property
    def id(self) -> str:
        return self.ids[0]


def of_paper(paper: Paper, claims: Sequence[ClaimRecord]) -> dict[str, Explanation]:
    """By name, with those that explain most of the failed claims first."""
    entries = [
        (name, kind, f"{paper.id}/{kind.split()[0]}/{number}", text)
        for kind, texts in (
            ("cause", paper.causes),
            ("correction", paper.corrections),
            ("inferred setting", paper.inferred),
        )
        for number, (name, text) in enumerate(texts.items(), start=1)
    ]

    def explanation(name: str) -> Explanation:
        _, kinds, ids, texts = zip(*(x for x in entries if x[0] == name), strict=True)
        return Explanation(
            name=name,
            kinds=list(kinds),
            ids=list(ids),
            texts=list(dict.fromkeys(texts)),
            claims=[x for x in claims if name in (x.cause, x.correction, x.under)],
        )

    reasons = list(map(reason_for, claims))
    names = sorted(dict.fromkeys(x[0] for x in entries), key=reasons.count, reverse=True)
    return {name: explanation(name) for name in names}
