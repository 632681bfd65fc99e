"""The server's side of the links: handing a file out, and taking one in."""

import shutil
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from ils.core.errors import Invalid
from ils.core.i18n import _
from ils.core.tray import plain_name
from screens.serving.links import Way, file_of, find_link
from screens.serving.pages import page

LARGEST_UPLOAD_MB = 500


def file_routes(folder: Path) -> list[web.RouteDef]:
    def link_of(request: web.Request, way: Way) -> Path:
        link = find_link(folder, way, request.match_info["token"])
        if link is None or (way == "upload" and any(link.iterdir())):
            raise _gone()
        return link

    async def download(request: web.Request) -> web.FileResponse:
        if (file := file_of(link_of(request, "download"))) is None:
            raise _gone()
        headers = {
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}",
            "Content-Type": "application/octet-stream",
            "Cache-Control": "no-store",
        }
        return web.FileResponse(file, headers=headers)

    async def upload_page(request: web.Request) -> web.Response:
        link_of(request, "upload")
        return page("upload.html")

    async def upload(request: web.Request) -> web.Response:
        await _take(request, link_of(request, "upload"))
        return web.Response(text=_("The file has arrived. Go on at the terminal."))

    return [
        web.get("/download/{token}", download),
        web.get("/upload/{token}", upload_page),
        web.put("/upload/{token}", upload),
    ]


def _gone() -> web.HTTPException:
    return web.HTTPNotFound(text=_("This link has expired. Ask for a new one at the terminal."))


async def _take(request: web.Request, link: Path) -> None:
    try:
        name = plain_name(request.query.get("name", "").replace(":", "-"))
    except Invalid as error:
        raise web.HTTPBadRequest(text=error.message) from None
    if (size := request.content_length) is None:
        raise web.HTTPLengthRequired()
    if size > min(LARGEST_UPLOAD_MB * 10**6, shutil.disk_usage(link).free // 2):
        message = _("The file is over {size} MB, or the server has no room for it.", size=LARGEST_UPLOAD_MB)
        raise web.HTTPRequestEntityTooLarge(LARGEST_UPLOAD_MB * 10**6, size, text=message)
    if "Content-Encoding" in request.headers:  # It could unfold to any size.
        raise web.HTTPUnsupportedMediaType()
    draft = link / ".arriving"
    try:
        with draft.open("xb") as stream:
            async for chunk in request.content.iter_any():
                stream.write(chunk)
        draft.rename(link / name)
    except OSError:
        raise _gone() from None
    finally:
        draft.unlink(missing_ok=True)
