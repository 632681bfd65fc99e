"""When a screen is painted.

Textual styles a new screen three times and paints it after each of four or five passes of layout, a sixtieth of
a second apart. Here it is styled once, the passes follow one another at once, and only their outcome is painted.
"""

import asyncio
import time
from typing import TypeVar

from textual import events, on
from textual.geometry import Size
from textual.screen import Screen

Answer = TypeVar("Answer")
LONGEST_HOLD_SECONDS = 0.05
CALM_TURNS = 3


class Painted(Screen[Answer]):
    def __init__(self) -> None:
        super().__init__()
        self._laid_out = asyncio.Event()
        self._frame: asyncio.Task[None] | None = None

    def more_is_coming(self) -> bool:
        """Whether what would be painted now is about to change, for a reason that Textual does not know."""
        return False

    async def painted(self) -> None:
        """Wait until the terminal shows what has changed, before work that would compete with painting it."""
        if self.is_active:
            await self._laid_out.wait()
            await asyncio.shield(self._next_frame())

    def on_compose(self) -> None:
        reached = [name for width, name in self.app.HORIZONTAL_BREAKPOINTS or () if width <= self.app.size.width]
        self.add_class(*reached[-1:])

    @on(events.ScreenResume)
    def _keep_styles(self, event: events.ScreenResume) -> None:
        event.refresh_styles = False

    def _screen_resized(self, size: Size) -> None:
        if size != self._compositor.size:
            super()._screen_resized(size)

    def _compositor_refresh(self) -> None:
        self._laid_out.set()
        if not self.is_active:
            super()._compositor_refresh()
            return
        self._dirty_widgets.clear()  # The compositor has taken note of their regions.
        self._next_frame()

    def _next_frame(self) -> asyncio.Task[None]:
        self._frame = self._frame or asyncio.create_task(self._paint_when_calm())
        return self._frame

    async def _paint_when_calm(self) -> None:
        deadline, calm = time.monotonic() + LONGEST_HOLD_SECONDS, 0
        try:
            while calm < CALM_TURNS and time.monotonic() < deadline and self.is_active:
                await asyncio.sleep(0.001 if self.more_is_coming() else 0)
                calm = calm + 1 if self._has_settled() else 0
            if self.is_attached and self.is_running and self.app.screen_stack:
                self._on_timer_update()
                super()._compositor_refresh()
        except Exception as error:
            self.app._handle_exception(error)
        finally:
            self._frame = None

    def _has_settled(self) -> bool:
        if self.more_is_coming() or any(node.message_queue_size for node in self.walk_children(with_self=True)):
            return False
        if self._layout_required or self._scroll_required or self._repaint_required or self._dirty_widgets:
            self._on_timer_update()
            return False
        return True
