"""What the sender of a batch asks of its append."""

from collections.abc import Collection, Sequence

from attrs import frozen


@frozen(kw_only=True)
class Terms:
    # Where the batch came from. None: each file is its own source, by its base name.
    source: str | None = None
    # Whether it takes the place of what its source said before.
    replace: bool = False
    # Whether a warning is a refusal.
    strict: bool = False
    # Whether readings go only to intervals that the log already declares.
    into_intervals: bool = False
    # The ids of events to withdraw.
    void: Sequence[str] = ()
    # What reading the batch warned of.
    warnings: Sequence[str] = ()
    # The files and rows of intervals whose MWh were taken over five minutes, for want of a length.
    unmeasured: Collection[tuple[str | None, int | None]] = ()
