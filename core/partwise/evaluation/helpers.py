"""Processes that work beside the caller. It need not wait while they start, and one fewer has to
hold the libraries in memory.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, TypeVar

from partwise.lifetime import end_with

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# An idle helper would hold its memory through the next export.
_IDLE_SECONDS = 3
# One chunk waits behind the one that a helper is on, since the caller looks up only between items.
_CHUNKS_EACH = 2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_pools: dict[int, Any] = {}
_lock = threading.Lock()


def shared_out(
    work: Callable[[list[Item]], list[Outcome]],
    items: Sequence[Item],
    helpers: int,
    longest: int,
    is_cancelled: Callable[[], bool],
) -> Iterator[tuple[Item, Outcome]]:
    """In no set order. The caller takes items from the front, and helpers take chunks of up to
    `longest` from the back, which shorten so that all finish together.
    """
    pool, left = _pool(helpers), deque(items)
    pending: dict[Future[list[Outcome]], list[Item]] = {}
    try:
        while (left or pending) and not is_cancelled():
            while left and len(pending) < _CHUNKS_EACH * helpers:
                size = min(longest, len(left) // (2 * _CHUNKS_EACH * (helpers + 1))) or 1
                chunk = [left.pop() for _ in range(size)][::-1]
                pending[pool.submit(work, chunk)] = chunk
            if left:
                own = [left.popleft()]
                yield from zip(own, work(own), strict=True)
            for done in wait(pending, 0 if left else None, FIRST_COMPLETED).done:
                yield from zip(pending.pop(done), done.result(), strict=True)
    except BrokenExecutor:  # A helper was killed. The next run gets new ones.
        with _lock:
            if _pools.get(helpers) is pool:
                del _pools[helpers]
        raise


def _pool(helpers: int) -> Any:
    """Shared by all runs. Unlike the standard library's, it needs no guard in a user's script."""
    from joblib.externals.loky import ProcessPoolExecutor

    with _lock:
        if helpers not in _pools:
            _pools[helpers] = ProcessPoolExecutor(
                helpers,
                timeout=_IDLE_SECONDS,
                initializer=end_with,
                initargs=(os.getpid(),),
                env=_ONE_THREAD,
            )
        return _pools[helpers]
