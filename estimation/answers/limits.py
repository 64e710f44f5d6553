"""How much the reader takes. docs/files.md states these figures."""

from estimation.errors import InputError

MAX_BYTES = 500_000_000
MAX_EXPANDED_XLSX_BYTES = 400_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 500
MAX_WIDE_COLUMNS = 10_100  # a file of draws
MAX_CELLS = 100_000_000
MAX_XLSX_CELLS = 15_000_000  # a sheet is held in memory as one block, empty cells included
MAX_STATES = 2_000
MAX_KEY_LENGTH = 100
HEADER_SEARCH_ROWS = 50


def check_limit(name: str, count: int, limit: int, unit: str, remedy: str) -> None:
    if count > limit:
        raise InputError(f"{name}: {count:,} {unit} is over the limit of {limit:,}. {remedy}")


def check_shape(
    name: str, rows: int, columns: int, max_cells: int = MAX_CELLS, *, wide: bool = False
) -> None:
    most = MAX_WIDE_COLUMNS if wide else MAX_COLUMNS
    check_limit(name, rows, MAX_ROWS, "rows", "Split the file.")
    check_limit(name, columns, most, "columns", "Delete the columns that are not needed.")
    check_limit(name, rows * columns, max_cells, "cells", "Delete stray cells or split the file.")
