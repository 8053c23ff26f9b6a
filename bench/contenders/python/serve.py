"""A Python contender's side of the protocol in README.md."""

import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from time import perf_counter
from typing import Any

from memory import own_peak_bytes

Json = dict[str, Any]
Failures = dict[str, int]


@dataclass(frozen=True)
class Contender:
    """Only `run` is timed. `failures` turns what it returned into counts by check, if it is not that already."""

    run: Callable[[], Any]
    packages: Sequence[str]
    peak_bytes: Callable[[], int] = own_peak_bytes
    failures: Callable[[Any], Failures] = dict


def serve(prepare: Callable[[Json], Contender]) -> None:
    answers = sys.stdout
    # What a library prints must not be taken for an answer.
    sys.stdout = sys.stderr

    def answer(value: Json) -> None:
        print(json.dumps(value), file=answers, flush=True)

    contender = prepare(json.loads(sys.stdin.readline()))
    versions = {name: version(name) for name in contender.packages}
    answer({"versions": {"Python": sys.version.split()[0], **versions}})
    for line in sys.stdin:
        ms, outcome = sample(contender.run, json.loads(line)["leastMs"])
        answer({"ms": ms, "failures": contender.failures(outcome), "peakBytes": contender.peak_bytes()})


def sample(run: Callable[[], Any], least_ms: float) -> tuple[float, Any]:
    start, runs = perf_counter(), 0
    while True:
        outcome = run()
        runs += 1
        ms = (perf_counter() - start) * 1000
        if ms >= least_ms:
            return ms / runs, outcome
