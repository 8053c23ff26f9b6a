"""What the Polars gates share: one streaming scan that counts each key's failures and writes both outputs."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import polars as pl

from memory import own_peak_bytes

Rules = dict[str, Any]
Checks = dict[str, pl.Expr]


def with_bands(rows: pl.LazyFrame, rules: Rules, price: pl.DataType) -> pl.LazyFrame:
    """Adds the `min` and `max` of each row's key, which are null for an unknown key."""
    bands = pl.LazyFrame(rules["bounds"]).cast({"min": price, "max": price})
    return rows.join(bands, left_on="state", right_on="key", how="left", maintain_order="left")


def sink(rows: pl.LazyFrame, path: str) -> pl.LazyFrame:
    return rows.sink_csv(path, lazy=True) if path.endswith(".csv") else rows.sink_parquet(path, lazy=True)


def run_gate(read: Callable[[str], pl.LazyFrame], price: pl.DataType, checks: Callable[[Rules], Checks]) -> None:
    """Takes RULES.json DATA [VALID INVALID] from the arguments. Each check is true for a row that fails it."""
    rules_path, data, *outputs = sys.argv[1:]
    rules = json.loads(Path(rules_path).read_text())
    rows = read(data)
    failing = checks(rules)
    flags = {f"fails {name}": fails.fill_null(False) for name, fails in failing.items()}
    judged = with_bands(rows.with_row_index("_row"), rules, price).with_columns(**flags)
    judged = judged.with_columns(invalid=pl.any_horizontal(*flags))

    queries = [judged.group_by("state").agg(pl.col(*flags, "invalid").sum())]
    if outputs:
        valid, invalid = outputs
        queries.append(sink(judged.filter(~pl.col("invalid")).select(rows.collect_schema().names()), valid))
        queries.append(sink(judged.filter("invalid").drop("min", "max", "invalid"), invalid))
    by_key = pl.collect_all(queries, engine="streaming")[0]
    failures = {name: by_key[flag].sum() for name, flag in zip(failing, flags, strict=True)}
    print(json.dumps({"failures": failures, "peakBytes": own_peak_bytes()}))
