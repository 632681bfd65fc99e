"""Code 128, as the widths of its bars and spaces."""

from itertools import groupby

LONGEST_CODE = 64


def bar_widths(code: str) -> list[int]:
    """A bar first, in modules. Empty for a text that Code 128 cannot hold, which is then printed only in clear."""
    import zxingcpp

    if not (0 < len(code) <= LONGEST_CODE and code.isprintable() and max(code) <= "\xff"):
        return []
    symbol = zxingcpp.create_barcode(code, zxingcpp.BarcodeFormat.Code128)
    picture = memoryview(zxingcpp.write_barcode_to_image(symbol, scale=1, add_quiet_zones=False))  # type: ignore[arg-type]
    first_row = picture.tobytes()[: (picture.shape or (0, 0))[1]]
    return [len(list(run)) for _shade, run in groupby(first_row.strip(b"\xff"))]
