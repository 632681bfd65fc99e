"""Short-lived links, by which one file leaves a remote terminal or reaches it.

A link is a folder with an unguessable name inside the terminal's own. The terminal makes it, and the server finds it.
"""

import re
import secrets
import time
from pathlib import Path
from typing import Literal

Way = Literal["download", "upload"]
LINK_MINUTES = 10
_TOKEN = re.compile(r"[0-9a-f]{24}")


def new_link(terminal_folder: Path, way: Way) -> Path:
    link = terminal_folder / way / secrets.token_hex(12)
    link.mkdir(parents=True, mode=0o700)
    return link


def is_live(link: Path) -> bool:
    try:
        return time.time() - link.stat().st_mtime < LINK_MINUTES * 60
    except FileNotFoundError:
        return False


def find_link(server_folder: Path, way: Way, token: str) -> Path | None:
    return next(filter(is_live, server_folder.glob(f"*/{way}/{token}")), None) if _TOKEN.fullmatch(token) else None


def file_of(link: Path) -> Path | None:
    """A file that is still arriving has a dot before its name."""
    return next(link.glob("[!.]*"), None)
