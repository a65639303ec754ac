"""What a paper is made of: its experiments, figures, tables, claims and conclusions."""

from reproductions.audit.model.claims import Claim
from reproductions.audit.model.conclusions import Conclusion
from reproductions.audit.model.experiment import Run
from reproductions.audit.model.paper import Figure, Item, Paper, Table

__all__ = ["Claim", "Conclusion", "Figure", "Item", "Paper", "Run", "Table"]
