"""A system's rates, or its jumps in a step or a pulse, as a sparse matrix times a list of terms."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import sympy

from sircore.symbolic.numerics import Expressions
from sircore.symbolic.terms import Symbols, Weights, is_monomial, weight_values
from sircore.symbolic.traversal import symbols_of


@dataclass(frozen=True, kw_only=True, eq=False)
class Changes:
    """The stoichiometric matrix (variable, term), by its entries that are not 0, term by term."""

    size: int  # the number of variables
    symbols: Symbols  # of the parameters, in which the weights are written
    terms: tuple[sympy.Expr, ...]  # in the state and the time
    weights: tuple[sympy.Expr, ...]
    rows: np.ndarray
    columns: np.ndarray

    @classmethod
    def of(cls, groups: Sequence[Sequence[Weights]], symbols: Symbols) -> "Changes":
        """From each variable's collected rate, and then its jump. The two share no term."""
        columns: dict[tuple[int, sympy.Expr], list[tuple[int, sympy.Expr]]] = {}
        for group, sums in enumerate(groups):
            for row, weights in enumerate(sums):
                for term, weight in weights.items():
                    columns.setdefault((group, term), []).extend([(row, weight)] * (weight != 0))
        entries = [(row, k, x) for k, column in enumerate(columns.values()) for row, x in column]
        return cls(
            size=max(map(len, groups)),
            symbols=symbols,
            terms=tuple(term for _, term in columns),
            weights=Expressions(weight for *_, weight in entries),
            rows=np.array([row for row, *_ in entries], int),
            columns=np.array([column for _, column, _ in entries], int),
        )

    def marked(self, entries: Sequence[bool] | bool = True) -> np.ndarray:
        """A table (variable, term) that is true at these entries."""
        table = np.zeros((self.size, len(self.terms)), bool)
        table[self.rows, self.columns] = entries
        return table

    def matrices(self, parameters: np.ndarray) -> np.ndarray:
        """The weights (cell, variable, term)."""
        table = np.zeros((len(parameters), self.size, len(self.terms)))
        table[:, self.rows, self.columns] = weight_values(self.symbols, self.weights, parameters)
        return table

    def directions(self, parameters: np.ndarray) -> np.ndarray:
        """Columns (cell, variable, direction) that span the same space, with parallel ones joined.

        All contacts that infect one age class move the state in one direction.
        """
        values, directions = weight_values(self.symbols, self.weights, parameters), self._directions
        first_entries = np.searchsorted(self.columns, self.columns)
        table = np.zeros((len(parameters), self.size, directions.max(initial=0) + 1))
        aligned = np.where(values[:, first_entries] < 0, -values, values)
        np.add.at(np.moveaxis(table, 0, -1), (self.rows, directions[self.columns]), aligned.T)
        return table

    @functools.cached_property
    def _directions(self) -> np.ndarray:
        """A number for each term. Two share one if their weights have the same constant ratios."""
        columns: list[list[tuple[int, sympy.Expr, sympy.Expr]]] = [[] for _ in self.terms]
        for row, column, weight in zip(self.rows.tolist(), self.columns, self.weights, strict=True):
            columns[column].append((row, *weight.as_coeff_Mul()))
        numbers: dict[object, int] = {}
        found = []
        for k, entries in enumerate(columns):
            ratios = tuple((row, float(x) / float(entries[0][1])) for row, x, _ in entries)
            is_constant = len({rest for *_, rest in entries}) == 1
            found.append(numbers.setdefault(ratios if is_constant else k, len(numbers)))
        return np.array(found, int)

    def may_conserve(self, present: np.ndarray, positive: frozenset[sympy.Symbol]) -> bool:
        """False if these `positive` parameters rule out any total of the present variables.

        A variable is in no total if it has a term that none of the others left could cancel.
        """
        signs = {x: sympy.Dummy(positive=True) for x in positive}

        def is_zero(weight: sympy.Expr) -> bool | None:
            if is_monomial(weight):  # as most are, and SymPy is slow to tell
                return False if symbols_of(weight) <= positive else None
            return weight.xreplace(signs).is_zero

        zero = list(map(is_zero, self.weights))
        certain, possible = (
            self.marked([x is False for x in zero]),
            self.marked([not x for x in zero]),
        )
        left = present.copy()
        while (out := left & certain[:, possible[left].sum(axis=0) == 1].any(axis=1)).any():
            left &= ~out
        return bool(left.any())
