"""pandas works on one core, so its validators get a warm process for each core."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection

from memory import own_peak_bytes
from serve import Contender, Failures

PrepareShare = Callable[[int, int], Callable[[], Failures]]


def on_all_cores(prepare: PrepareShare, packages: Sequence[str]) -> Contender:
    """`prepare(share, shares)` runs in a fork, untimed, and gives that process's part of a run."""
    shares = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    context = get_context("fork")
    pipes = []
    for share in range(shares):
        ours, theirs = context.Pipe()
        pipes.append(ours)
        context.Process(target=work, args=(prepare, share, shares, theirs, pipes), daemon=True).start()
        theirs.close()
    peaks = [pipe.recv() for pipe in pipes]

    def run() -> Failures:
        for pipe in pipes:
            pipe.send(None)
        total: Counter[str] = Counter()
        for share, pipe in enumerate(pipes):
            failures, peaks[share] = pipe.recv()
            total.update(failures)
        return total

    # Forks share pages, so a sum would overstate their memory.
    return Contender(run, packages, lambda: max(own_peak_bytes(), *peaks))


def work(prepare: PrepareShare, share: int, shares: int, pipe: Connection, inherited: list[Connection]) -> None:
    # With the parent's ends open here, its death would go unnoticed.
    for end in inherited:
        end.close()
    run = prepare(share, shares)
    pipe.send(own_peak_bytes())
    with suppress(EOFError):
        while True:
            pipe.recv()
            pipe.send((run(), own_peak_bytes()))
