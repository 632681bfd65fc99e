import asyncio
import os
import re
import ssl
import sys
import tempfile
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter, validators

from ils.cli.invocation import Run, WrongUsage
from ils.cli.output import table, warn
from ils.core.errors import Refused
from ils.core.i18n import _
from ils.core.location import data_folder, locate
from screens.serving.server import Listener, Listening, is_loopback, serve, tls

Port = Annotated[int | None, Parameter(validator=validators.Number(gte=0, lte=65535))]
TERMINAL = (sys.executable, "-P", "-m", "ils.cli", "--remote")


def command(
    *,
    ssh: Port = None,
    web: Port = None,
    api: Port = None,
    host: str = "127.0.0.1",
    url: str = "",
    api_url: str = "",
    certificate: Path | None = None,
    key: Path | None = None,
    host_key: Path | None = None,
    terminals: Annotated[int, Parameter(validator=validators.Number(gte=1))] = 24,
    idle_minutes: Annotated[float, Parameter(validator=validators.Number(gt=0, lte=100_000))] = 60,
    run: Run,
) -> None:
    """Offer the screens to other terminals, or the catalogue to other systems, until stopped with Ctrl+C.

    Args:
        ssh: The port for SSH clients. 0 takes any that is free.
        web: The port for browsers.
        api: The port for other library systems: SRU, OAI-PMH and ISO 18626.
        host: The address to listen on. The default is reached from this machine only; 0.0.0.0 from any.
        url: The address that browsers use, if it is another name or a proxy, such as https://desk.example.org.
        api_url: The address that other systems use, if that is a proxy's.
        certificate: A PEM certificate, which turns HTTP into HTTPS.
        key: Its private key, if that is in another file.
        host_key: The SSH host key, which is made if missing. By default it is in the user's data folder.
        terminals: How many may be open at once.
        idle_minutes: After how long without a key a terminal is closed.
    """
    if ssh is None and web is None and api is None:
        raise WrongUsage(_("Give a port to listen on, with --ssh, --web or --api."))
    if key and not certificate:
        raise WrongUsage(_("--key goes with --certificate."))
    if not host.strip():
        raise WrongUsage(_("--host needs an address, such as 127.0.0.1 or 0.0.0.0."))
    url, secure = _origin(url), tls(certificate, key) if certificate else None
    run.library.close()  # A library that cannot be opened is reported here, not to each visitor.
    if web is not None and not (secure or is_loopback(host)):
        warn(_("Without --certificate, passwords typed in a browser cross the network unencrypted."))

    def announce(listening: list[Listening]) -> None:
        run.answer({"listening": listening}, lambda: table((each.address, each.note) for each in listening))
        sys.stdout.flush()

    listeners = [] if api is None else [_protocols(run, host, api, _origin(api_url, "--api-url"), secure)]
    with tempfile.TemporaryDirectory(prefix="ils-") as folder:
        if ssh is not None or web is not None:
            _require_the_means()
            from screens.serving import ssh as over_ssh
            from screens.serving import web as over_web
            from screens.serving.terminals import Terminals

            seats = Terminals(TERMINAL, locate(run.db), Path(folder), terminals, idle_minutes * 60)
            if web is not None:
                listeners.append(over_web.listen(seats, host, web, url, secure))
            if ssh is not None:
                listeners.append(over_ssh.listen(seats, host, ssh, host_key or data_folder() / "ssh_host_key"))
        asyncio.run(serve(listeners, announce))


def _protocols(run: Run, host: str, port: int, url: str, secure: ssl.SSLContext | None) -> Listener:
    _require_the_means()
    from screens.serving.api import listen

    if not (secure or is_loopback(host)):
        warn(_("Without --certificate, the partners' secrets cross the network unencrypted."))
    return listen(run.library.as_operator(), host, port, url, secure)


def _require_the_means() -> None:
    if os.name != "posix":
        raise Refused(_("Serving needs Linux, macOS or another Unix."))
    if not all(map(find_spec, ("aiohttp", "asyncssh", "textual_serve"))):
        raise Refused(_("Serving needs the extra “serve”: install ils[serve]."))
    warnings.filterwarnings("ignore", module="asyncssh.*")  # About old ciphers that it names, and we do not use.


def _origin(url: str, option: str = "--url") -> str:
    """As a browser writes it: in lower case, without a path or the usual port."""
    if url and not re.fullmatch(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?/?", url, re.IGNORECASE):
        raise WrongUsage(_("{option} is an address without a path, such as https://desk.example.org.", option=option))
    origin = url.lower().rstrip("/")
    return origin.removesuffix(":443" if origin.startswith("https") else ":80")
