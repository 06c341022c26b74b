"""Programs for HiGHS to solve. Every one is a minimisation."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from math import inf
from typing import Any, NamedTuple

from ledger.auctions.solving.highs import SolverError, run

Terms = Mapping[int, float]

_NOISE = 1e-4


class Solution(NamedTuple):
    cost: float
    columns: list[float]
    duals: list[float]
    reduced_costs: list[float]


class Program:
    """A linear or mixed-integer program, which can be narrowed and solved again."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.row_bounds: list[tuple[float, float]] = []
        self._entries: list[dict[int, float]] = []
        self._binaries: list[int] = []
        self._constant: float = 0

    def row(self, lower: float, upper: float = inf, columns: Terms | None = None) -> int:
        row = len(self.row_bounds)
        self.row_bounds.append((lower, upper))
        for column, factor in (columns or {}).items():
            self._entries[column][row] = factor
        return row

    def column(self, cost: float, upper: float, rows: Terms | None = None) -> int:
        self.costs.append(cost)
        self.bounds.append((0, upper))
        self._entries.append(dict(rows or {}))
        return len(self.costs) - 1

    def binary(self, cost: float, rows: Terms) -> int:
        self._binaries.append(self.column(cost, 1, rows))
        return self._binaries[-1]

    def fix(self, column: int, value: float) -> None:
        self.bounds[column] = (value, value)

    def aim(self, costs: Terms) -> None:
        """Replaces the objective."""
        self.costs = [costs.get(column, 0) for column in range(len(self.costs))]

    def keep_optimal(self, solution: Solution) -> None:
        """Narrows a linear program to the solutions that cost as little as this one."""
        for column, reduced_cost in enumerate(solution.reduced_costs):
            if abs(reduced_cost) > _NOISE:
                self.fix(column, self.bounds[column][reduced_cost < 0])
        for row, dual in enumerate(solution.duals):
            if abs(dual) > _NOISE:
                bound = self.row_bounds[row][dual < 0]
                self.row_bounds[row] = (bound, bound)

    def confine(self, duals: Sequence[float], allowance: float) -> None:
        """Fixes the columns that cannot leave a bound without losing more than the allowance.

        `duals` are those of the first rows. Columns with the same terms fill in order of cost, so
        one moves only after all that lie between it and the margin have.
        """
        queues, binaries = defaultdict(list), set(self._binaries)
        for column, entries in enumerate(self._entries):
            if column not in binaries and all(row < len(duals) for row in entries):
                loss = self.costs[column] - sum(duals[row] * k for row, k in entries.items())
                queues[frozenset(entries.items()), loss < 0].append((abs(loss), column))
        for (_, at_upper), queue in queues.items():
            lost = 0.0
            for loss, column in sorted(queue):
                if lost > allowance:
                    self.fix(column, self.bounds[column][at_upper])
                elif loss > _NOISE:
                    lost += loss * self.bounds[column][1]

    def free(self, columns: Iterable[int]) -> list[int]:
        return [column for column in columns if self.bounds[column][0] < self.bounds[column][1]]

    def copy(self) -> "Program":
        twin = copy(self)
        twin.costs, twin.bounds = list(self.costs), list(self.bounds)
        twin.row_bounds, twin._binaries = list(self.row_bounds), list(self._binaries)
        twin._entries = [dict(entries) for entries in self._entries]
        return twin

    def drop_fixed(self) -> dict[int, int]:
        """Turns the fixed columns into constants. Gives each other column's new number."""
        moved = {old: new for new, old in enumerate(self.free(range(len(self.costs))))}
        for column, (value, _) in enumerate(self.bounds):
            if column not in moved:
                self._constant += self.costs[column] * value
                for row, factor in self._entries[column].items():
                    lower, upper = self.row_bounds[row]
                    self.row_bounds[row] = lower - factor * value, upper - factor * value
        self.costs = [self.costs[column] for column in moved]
        self.bounds = [self.bounds[column] for column in moved]
        self._entries = [self._entries[column] for column in moved]
        self._binaries = [moved[column] for column in self._binaries if column in moved]
        return moved

    def solve(
        self, *, relaxed: bool = False, ceiling: float = inf, any_within: bool = False
    ) -> Solution | None:
        """None if nothing feasible is within the ceiling. `relaxed` lets binaries be fractions."""
        import highspy

        whole = bool(self._binaries) and not relaxed
        options: dict[str, object] = {"presolve": "on" if whole else "off"}
        if not self.costs:  # HiGHS does not check the rows of an empty model
            self.column(0, 0)
        scale = self._scale()
        if whole and ceiling < inf:
            options["objective_bound"] = (ceiling + 1 - self._constant) / scale
        if whole and any_within:
            options["objective_target"] = (ceiling - self._constant) / scale
        highs = run(highspy, self._model(highspy, whole, scale), options)
        status = highs.getModelStatus()
        if status.name in ("kInfeasible", "kObjectiveBound"):
            return None
        if status.name not in ("kOptimal", "kObjectiveTarget"):
            raise SolverError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'")
        found = highs.getSolution()
        duals, reduced = ([y * scale for y in each] for each in (found.row_dual, found.col_dual))
        cost = highs.getObjectiveValue() * scale + self._constant
        return Solution(cost, found.col_value, duals, reduced) if cost <= ceiling else None

    def optimum(self) -> Solution:
        """Solves a program that is known to be feasible."""
        solution = self.solve()
        if solution is None:
            raise SolverError("HiGHS lost a solution that it had found")
        return solution

    def _scale(self) -> int:
        """HiGHS gives up on large duals. A power of two divides the costs without error."""
        bits = int(max(map(abs, self.costs))).bit_length()
        return 1 << min(max(bits - 12, 0), 18)

    def _model(self, highspy: Any, whole: bool, scale: int) -> Any:
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.costs), len(self.row_bounds)
        model.col_cost_ = [cost / scale for cost in self.costs]
        model.col_lower_ = [lower for lower, _ in self.bounds]
        model.col_upper_ = [upper for _, upper in self.bounds]
        model.row_lower_ = [lower for lower, _ in self.row_bounds]
        model.row_upper_ = [upper for _, upper in self.row_bounds]
        starts = [0]
        for entries in self._entries:
            starts.append(starts[-1] + len(entries))
        model.a_matrix_.start_ = starts
        model.a_matrix_.index_ = [row for entries in self._entries for row in entries]
        model.a_matrix_.value_ = [factor for e in self._entries for factor in e.values()]
        if whole:
            kinds = [highspy.HighsVarType.kContinuous] * len(self.costs)
            for column in self._binaries:
                kinds[column] = highspy.HighsVarType.kInteger
            model.integrality_ = kinds
        return model
