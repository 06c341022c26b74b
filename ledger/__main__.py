"""The entry point of the `capledger` command."""

import gc
import os
import sys

from ledger.errors import INTERRUPTED


def main() -> None:
    # Scanning a settlement's millions of objects would take a tenth of the time and free nothing.
    # The few loops that leave cycles behind collect for themselves.
    gc.disable()
    # numpy only does sums of whole numbers here, and its idle threads would spin on a core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from ledger.cli import run
        from ledger.late_imports import WITHOUT_DATA_FRAMES

        WITHOUT_DATA_FRAMES.set(True)
        run()
    except KeyboardInterrupt:  # before click was ready for it
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # or Python scans them all once more as it exits


if __name__ == "__main__":
    main()
