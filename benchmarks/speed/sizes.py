"""The two sizes of election that are compared."""

from benchmarks.tables import Row

SMALL, LARGE = 1_000, 10_000


def side_by_side(small_seconds: float, large_seconds: float, *, digits: int) -> Row:
    return {
        f"{SMALL:,} (ms)": f"{1_000 * small_seconds:.{digits}f}",
        f"{LARGE:,} (ms)": f"{1_000 * large_seconds:.{digits}f}",
        "Ratio": f"{large_seconds / small_seconds:.2f}x",
    }
