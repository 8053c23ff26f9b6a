"""Fugue on pandas fills each state's gaps, with a vectorised function or with one of dicts."""

from typing import Any

import fugue.api as fa
import pandas as pd

from serve import Contender, Failures, Json, serve


def fill_frame(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(filled=rows["price"].ffill())


def fill_dicts(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    last = None
    for row in rows:
        row["filled"] = last = last if row["price"] is None else row["price"]
    return rows


def totals(result: pd.DataFrame) -> Failures:
    """As workloads/gaps.mjs defines them."""
    codes, states = pd.factorize(result["state"])
    weight = 1 + (states.str[1:].astype("int64").to_numpy()[codes] + result["day"]) % 97
    cents = (100 * result[["price", "filled"]].fillna(0)).round().astype("int64")
    return {
        "rows": len(result),
        "unfilled": int(result["filled"].isna().sum()),
        "filled": int((weight * cents["filled"]).sum()),
        "kept": int((weight * (cents["price"] + result["quantity"])).sum()),
    }


def prepare(job: Json) -> Contender:
    frame = pd.read_feather(job["path"])
    fill = {"frame": fill_frame, "dicts": fill_dicts}[job["options"]["form"]]

    def run() -> pd.DataFrame:
        return fa.transform(frame, fill, schema="*,filled:double", partition={"by": "state", "presort": "day"})

    return Contender(run, ["fugue", "pandas"], failures=totals)


serve(prepare)
