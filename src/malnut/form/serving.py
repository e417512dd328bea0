"""Serve the form on this computer only, to whoever has its token."""

import secrets
import socket
import sys
import webbrowser

import uvicorn
from shiny import App
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from malnut.errors import InputError
from malnut.files.limits import MOST_BYTES
from malnut.form import screen
from malnut.form.uploads import upload_folder
from malnut.publish.chapters import built_book

_HOST = "127.0.0.1"


def guarded(app: ASGIApp, token: str, port: int) -> ASGIApp:
    """The app, for a browser that has once given the token, from the app's own page."""
    cookie, origin = f"malnut-{port}", f"http://{_HOST}:{port}"

    def is_token(text: str) -> bool:
        return secrets.compare_digest(text.encode(), token.encode())

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await app(scope, receive, send)
        request = HTTPConnection(scope)
        is_own = request.headers.get("origin", origin) == origin
        is_known = is_own and is_token(request.cookies.get(cookie, ""))
        answer: ASGIApp = app
        if scope["type"] == "websocket":
            if not is_known:
                return await send({"type": "websocket.close", "code": 1008})
        elif is_token(request.query_params.get("token", "")):
            welcome: Response = RedirectResponse("/", 303)
            welcome.set_cookie(cookie, token, httponly=True, samesite="lax")
            answer = welcome
        elif not is_known:
            answer = PlainTextResponse("Open the whole address that 'malnut app' printed.", 403)
        elif int(request.headers.get("content-length", 0)) > MOST_BYTES:
            limit = f"The file is over the limit of {MOST_BYTES // 10**6:,} MB. Split it by area."
            answer = PlainTextResponse(limit, 413)
        return await answer(scope, receive, send)

    return guard


def serve(port: int = 0, *, browser: bool = True) -> None:
    """Serve until stopped. Every upload lies in one temporary folder, which then goes."""
    try:
        listener = socket.create_server((_HOST, port))
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot use port {port} ({error}). Choose another, or none.") from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
    address = f"http://{_HOST}:{port}/?token={token}"
    book = built_book()
    form = App(
        screen.layout(bool(book)), screen.server, static_assets={"/book": book} if book else {}
    )
    with upload_folder() as folder:
        app = guarded(form, token, port)
        print(address, flush=True)
        print("Open that address. Press Ctrl+C here to stop.", file=sys.stderr)
        if browser:  # through a private file, since other users can read a command line
            start = folder / "start.html"
            start.write_text(f'<meta http-equiv="refresh" content="0; url={address}">', "utf-8")
            webbrowser.open(start.as_uri())
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run([listener])
