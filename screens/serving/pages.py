"""The few web pages, in the browser's language."""

import html
import re
from pathlib import Path
from string import Template

from aiohttp import web

from ils.core.i18n import _, language

FOLDER = Path(__file__).parent / "page"


def locale_of(request: web.Request) -> str | None:
    first = re.match(r"\s*([a-z]{2,3})(?:-([A-Za-z]{2}))?(?![A-Za-z])", request.headers.get("Accept-Language", ""))
    return first and (f"{first[1]}_{first[2].upper()}" if first[2] else first[1])


def page(template: str, **words: str) -> web.Response:
    words |= {"language": language(), "choose": _("Choose the file to send to the library.")}
    text = Template((FOLDER / template).read_text("utf-8"))
    filled = text.substitute({name: html.escape(value) for name, value in words.items()})
    return web.Response(text=filled, content_type="text/html", headers={"Cache-Control": "no-store"})
