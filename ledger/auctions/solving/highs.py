"""Runs HiGHS, and checks each status that it returns."""

from collections.abc import Mapping
from typing import Any

from ledger.auctions.solving.time_limit import OutOfTime, seconds_left
from ledger.errors import LedgerError

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    # The programs are small by the time they get here, and these cost more than they find.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    # Whole coefficients stay whole in floats only while nothing rescales them.
    "simplex_scale_strategy": 0,
}


class SolverError(LedgerError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the auction has no result that can be proved right: {cause}")


def run(highspy: Any, model: Any, options: Mapping[str, object]) -> Any:
    highs = highspy.Highs()
    for name, value in {**_OPTIONS, **options, "time_limit": seconds_left()}.items():
        if highs.setOptionValue(name, value).name != "kOk":
            fix = "upgrade it with `pip install --upgrade highspy`"
            raise SolverError(f"HiGHS {highs.version()} refused its option {name} = {value}; {fix}")
    if highs.passModel(model).name == "kError":
        raise SolverError("HiGHS refused the program that it was given")
    failed = highs.run().name == "kError"
    status = highs.getModelStatus()
    # Once time is up, no status is believed: even "infeasible" would rule out a better choice.
    if status.name == "kTimeLimit" or not seconds_left():
        raise OutOfTime
    if failed:
        raise SolverError(f"HiGHS failed with '{highs.modelStatusToString(status)}'")
    return highs
