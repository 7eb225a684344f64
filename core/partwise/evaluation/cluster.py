"""Backtests past one machine: the same jobs on a Dask cluster, through joblib."""

from collections.abc import Iterator
from contextlib import contextmanager

from partwise.errors import PartwiseError
from partwise.version import __version__

_PATIENCE_SECONDS = 10


@contextmanager
def on_cluster(address: str) -> Iterator[None]:
    """Within the block, backtests send their data and jobs to this scheduler's workers."""
    import joblib

    try:
        from distributed import Client
    except ImportError:
        raise PartwiseError(
            'A scheduler needs Dask. In the checkout, run: pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise PartwiseError(
            f"Cannot reach a Dask scheduler at '{address}': {error}. Check the address, which "
            "looks like tcp://HOST:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE_SECONDS)
        except TimeoutError:
            raise PartwiseError(
                f"The scheduler at '{address}' has no workers. Start some."
            ) from None
        _refuse_other_releases(client.run(_release, on_error="return"))
        with joblib.parallel_config(backend="dask", client=client, n_jobs=-1):
            yield


def _release() -> str:
    return __version__


def _refuse_other_releases(releases: dict[str, object]) -> None:
    for worker, release in releases.items():
        if release != __version__:
            raise PartwiseError(
                f"The worker {worker} does not have Partwise {__version__}. Install it there."
            )
