"""Readers and loans for a test."""

from tests.support.library import PASSWORD


def enrol(lib, *numbers, **details):
    """Readers named after their numbers, who can sign in as R."""
    for number in numbers:
        usual = {"name": f"Reader {number}", "expires": "2028-12-31", "password": PASSWORD}
        lib.do("CL", "reader.add", number=number, **usual | details)
