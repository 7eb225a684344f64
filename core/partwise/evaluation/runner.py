"""One job at many origins: on all cores, with progress, cancellation and failures reported."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any, Generic, TypeVar

import pandas as pd
from threadpoolctl import threadpool_limits

from partwise.errors import PartwiseError
from partwise.evaluation.helpers import shared_out
from partwise.evaluation.store import ResultStore
from partwise.memo import shrink_caches

Result = TypeVar("Result")

# A worker takes half as long as this to start, so less work stays in the caller.
_LEAST_SHARED_SECONDS = 2.5
# Neighbouring origins share cached fits, so chunks are long; but a cancelled run finishes the
# chunks that it has begun.
_CHUNK_SECONDS = 1.0
_TRIAL_ORIGINS = 3
# A worker never returns to an origin, so it needs only what neighbours share.
_WORKER_CACHE_MEGABYTES = 28


class CancelledError(Exception):
    """The run was stopped on request."""


@dataclass(frozen=True)
class Control:
    """How a long run is watched and stopped. None of it changes a result.

    jobs
        Worker processes. None takes all cores, the caller on one, when the work is worth it. A
        joblib backend chosen with `joblib.parallel_config`, such as Dask, is always used.
    progress
        Called with the share that is done, from 0 to 1.
    cancel
        Once set, the run raises `CancelledError`.
    store
        Where results are kept from run to run.
    most_processes
        A limit on the cores that are taken unasked, since each process needs its memory.
    """

    jobs: int | None = None
    progress: Callable[[float], None] | None = None
    cancel: threading.Event | None = None
    store: ResultStore | None = None
    most_processes: int | None = None

    @property
    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    def report(self, done: float) -> None:
        if self.cancelled:
            raise CancelledError
        if self.progress is not None:
            self.progress(done)

    def stage(self, start: float, end: float) -> "Control":
        """For one stage of a longer run: its progress fills the span from `start` to `end`."""
        return replace(self, progress=lambda done: self.report(start + done * (end - start)))


@dataclass(frozen=True)
class Failure:
    """`method` is empty where the whole origin failed."""

    origin: pd.Period
    message: str
    method: str = ""


@dataclass(frozen=True, eq=False)
class Run(Generic[Result]):
    """`results` go with `origins`, which leave out those that failed."""

    origins: tuple[pd.Period, ...]
    results: tuple[Result, ...]
    failures: tuple[Failure, ...]


def run_origins(
    job: Callable[[pd.Period], Result],
    origins: Sequence[pd.Period],
    control: Control | None = None,
    fingerprint: Callable[[pd.Period], str] | None = None,
) -> Run[Result]:
    """Call a picklable `job` at each origin. An origin that fails does not stop the others.

    With a `fingerprint` of all that an origin depends on, the control's store is used.
    """
    control = control or Control()
    control.report(0.0)
    store, keys = control.store, {}
    known: dict[pd.Period, Result | Failure] = {}
    if store is not None and fingerprint is not None:
        for origin in origins:
            with suppress(PartwiseError):  # The job will meet the same error, and report it.
                keys[origin] = fingerprint(origin)
        known = {o: kept for o, key in keys.items() if (kept := store.get(key)) is not None}
    missing = [origin for origin in origins if origin not in known]
    # On matrices this small, the threads of linear algebra only spin and take the workers' cores.
    with threadpool_limits(1):
        for count, (origin, outcome) in enumerate(_done(job, missing, control), 1):
            known[origin] = outcome
            if store is not None and origin in keys and _is_whole(outcome):
                store.put(keys[origin], outcome)
            if not control.cancelled:
                control.report(count / len(missing))
    if store is not None and keys and missing:
        store.trim()
    control.report(1.0)
    outcomes = [known[origin] for origin in origins]
    pairs = zip(origins, outcomes, strict=True)
    done = [(origin, result) for origin, result in pairs if not isinstance(result, Failure)]
    return Run(
        origins=tuple(origin for origin, _ in done),
        results=tuple(result for _, result in done),
        failures=tuple(failure for failure in outcomes if isinstance(failure, Failure)),
    )


def explain(error: Exception) -> str:
    """The message of an error that stopped one forecast."""
    return str(error) if isinstance(error, PartwiseError) else f"{type(error).__name__}: {error}"


def _is_whole(outcome: object) -> bool:
    """A failure may pass, as a lack of memory does, so it is not kept."""
    return not isinstance(outcome, Failure) and not getattr(outcome, "failures", ())


def _done(
    job: Callable[[pd.Period], Result], origins: list[pd.Period], control: Control
) -> Iterator[tuple[pd.Period, Result | Failure]]:
    """The first few origins run here, to time the job."""
    import joblib

    work, seconds = partial(_run_for, os.getpid(), job), float("inf")
    for origin in origins[:_TRIAL_ORIGINS]:
        if control.cancelled:
            return
        started = time.perf_counter()
        (outcome,) = work([origin])
        seconds = max(1e-4, min(seconds, time.perf_counter() - started))
        yield origin, outcome
    rest, longest = origins[_TRIAL_ORIGINS:], int(_CHUNK_SECONDS / seconds)
    backend, configured = joblib.parallel.get_active_backend()
    is_chosen = control.jobs or configured or not isinstance(backend, joblib.parallel.LokyBackend)
    workers = int(joblib.effective_n_jobs(control.jobs or configured or -1))
    if not is_chosen:
        is_worth_it = seconds * len(rest) > _LEAST_SHARED_SECONDS
        workers = min(workers, control.most_processes or workers) if is_worth_it else 1
    # To cancel is to hand out no more: killing the workers would stop other analysts' runs too.
    if workers == 1 or not rest:
        yield from ((origin, work([origin])[0]) for origin in rest if not control.cancelled)
    elif not is_chosen:
        yield from shared_out(work, rest, workers - 1, longest, lambda: control.cancelled)
    else:
        size = min(longest, len(rest) // (2 * abs(workers))) or 1
        chunks = (rest[at : at + size] for at in range(0, len(rest), size) if not control.cancelled)
        parallel = joblib.Parallel(
            workers,
            return_as="generator",
            batch_size=1,
            pre_dispatch="n_jobs",
            max_nbytes=None,
            **_ending_with_this_process(),
        )
        outcomes = chain.from_iterable(parallel(map(joblib.delayed(work), chunks)))
        yield from ((origin, outcome) for outcome, origin in zip(outcomes, rest, strict=False))


def _ending_with_this_process() -> dict[str, Any]:
    """Options under which joblib's own workers do not outlive us. A cluster's are not ours."""
    import joblib

    from partwise.lifetime import end_with

    backend, _ = joblib.parallel.get_active_backend()
    if not isinstance(backend, joblib.parallel.LokyBackend):
        return {}
    if backend.backend_kwargs.get("initializer"):  # There is room for one: keep the caller's.
        return {}
    return {"initializer": end_with, "initargs": (os.getpid(),)}


def _run_for(
    caller: int, job: Callable[[pd.Period], Result], origins: list[pd.Period]
) -> list[Result | Failure]:
    outcomes = _run_chunk(job, origins)
    if os.getpid() != caller:  # A backend of threads shares the caller's caches.
        shrink_caches(_WORKER_CACHE_MEGABYTES)
    return outcomes


def _run_chunk(
    job: Callable[[pd.Period], Result], origins: list[pd.Period]
) -> list[Result | Failure]:
    outcomes: list[Result | Failure] = []
    for origin in origins:
        try:
            outcomes.append(job(origin))
        except Exception as error:  # A model may be anyone's code; its failure is reported.
            outcomes.append(Failure(origin, explain(error)))
    return outcomes
