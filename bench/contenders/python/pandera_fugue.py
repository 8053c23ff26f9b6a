"""pandera on pandas. Fugue hands each key's rows to that key's schema; the shared rules are checked once."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

import fugue.api as fa
import pandas as pd
import pandera.pandas as pa

from all_cores import on_all_cores
from pandera_pandas_schema import count_failures, order_schema
from serve import Contender, Failures, Json, serve


def prepare(job: Json) -> Contender:
    frame = pd.read_feather(job["path"])
    bounds = job["rules"]["bounds"]
    shared = order_schema(job["rules"], frame["state"].dtype.name)
    # Fugue refuses categorical columns, so it partitions by their codes.
    categorical = frame["state"].dtype == "category"
    codes = {key: code for code, key in enumerate(frame["state"].cat.categories)} if categorical else {}
    by_key = {
        codes.get(entry["key"], entry["key"]): pa.DataFrameSchema(
            {"price": pa.Column(checks=pa.Check.in_range(entry["min"], entry["max"]))}
        )
        for entry in bounds
    }

    def validate_key(rows: pd.DataFrame) -> Iterable[list[Any]]:
        yield from map(list, count_failures(by_key[rows["state"].iat[0]], rows).items())

    def prepare_share(share: int, shares: int) -> Callable[[], Failures]:
        rows = frame.iloc[len(frame) * share // shares : len(frame) * (share + 1) // shares]
        keys = list(by_key)[share::shares]

        def run() -> Failures:
            failures = Counter(count_failures(shared, rows))
            state = frame["state"].cat.codes if categorical else frame["state"]
            prices = frame[["price"]].assign(state=state)[state.isin(keys)]
            found = fa.transform(prices, validate_key, schema="name:str,failed:long", partition={"by": "state"})
            for name, failed in found.itertuples(index=False):
                failures[name] += int(failed)
            return failures

        return run

    return on_all_cores(prepare_share, ["pandera", "pandas", "fugue"])


serve(prepare)
