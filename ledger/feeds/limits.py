"""The limits on a feed, all far above real use, and the refusal of a whole file."""

MB = 1 << 20

MAX_LINE = 16 * MB  # characters in a line, a table's record or a member of a JSON array
MAX_NESTING = 20
# In one row of JSON. A few bytes of text make each, and it takes some 100 bytes to hold.
MAX_OBJECTS = 250_000
MAX_VALUES = 1_000_000
MAX_READINGS = 50_000  # in one list; PJM has some thousands of resources
MAX_KEYS = 1_000
MAX_EMPTY_LINES = 1_100_000  # one after another; Excel may save all of a sheet's 1,048,576
MAX_COLUMNS = 16_384
MAX_TITLE_ROWS = 100
MAX_UNPACKED = 2048 * MB
MAX_WORKBOOK = 512 * MB
MAX_SHEET_CELLS = 20_000_000
MAX_SCATTERED_CELLS = 1_000_000  # filled ones, in a sheet that is read cell by cell
MAX_PACKING_RATIO = 200  # real feeds pack about 20 to 1
RATIO_APPLIES_FROM = 32 * MB
MAX_MAPPING_FILE = MB
MAX_UNKNOWN_LABELS = 20  # that are reported of one header
MAX_PROBLEMS = 1_000  # in one file or sheet, after which it is read no further

# A sheet is cheap to hold whole if it has no more than these, and so many for each filled cell.
_FREE_CELLS, _CELLS_PER_FILLED = 500_000, 20
_FREE_TEXT, _TEXT_PER_FILLED = 32 * MB, 100  # characters


class Refusal(Exception):
    """A file or a sheet cannot be read any further."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


def too_long(row: int) -> Refusal:
    return Refusal(f"is too long: the limit is {MAX_LINE // MB} MB a row", row)


def too_empty(row: int) -> Refusal:
    return Refusal(f"follows more than the limit of {MAX_EMPTY_LINES:,} empty lines", row)


def is_sparse(height: int, width: int, filled: int) -> bool:
    """A sheet costs time and memory for every cell between its corners, filled or not."""
    return height * width > min(_FREE_CELLS + _CELLS_PER_FILLED * filled, MAX_SHEET_CELLS)


def is_wordy(text_size: int, filled: int) -> bool:
    return text_size > _FREE_TEXT + _TEXT_PER_FILLED * filled


def check_span(height: int, width: int, rows_read: int) -> None:
    if rows_read * width > MAX_SHEET_CELLS:
        raise too_sparse(height, width)


def too_sparse(height: int, width: int) -> Refusal:
    letters, left = "", width
    while left:
        left, letter = divmod(left - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return Refusal(
        f"reaches row {height:,} and column {letters}, which is too large for what it holds; "
        "delete any stray cells far from the table, or save the table as CSV"
    )


def check_unpacked(size: int, packed_size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(f"is too large: the limit is {limit // MB:,} MB unpacked; split it")
    if size > max(RATIO_APPLIES_FROM, packed_size * MAX_PACKING_RATIO):
        raise Refusal(
            f"is too large: it unpacks to more than the limit of {MAX_PACKING_RATIO} times its size"
        )


def damaged(error: BaseException) -> Refusal:
    cause = str(error)[:100] or type(error).__name__
    return Refusal(f"is a damaged workbook ({cause}); open it in Excel and save it again")
