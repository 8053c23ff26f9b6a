"""One lazy query that only counts."""

import polars as pl

from polars_rules import is_one_of, key_enum, key_is_known, load_polars, price_is_within
from serve import Contender, Json, serve


def pricing(frame: pl.DataFrame, job: Json) -> pl.LazyFrame:
    rules = job["rules"]
    keys = key_enum(rules["bounds"], frame.schema["state"])
    broken = {
        "state": ~key_is_known(rules["bounds"], keys).fill_null(False),
        "price": ~price_is_within(rules["bounds"], keys),
        "cost": pl.col("cost") > pl.col("price"),
        "quantity": ~pl.col("quantity").is_between(rules["quantity"]["min"], rules["quantity"]["max"]),
        "status": ~is_one_of("status", rules["statuses"], frame.schema["status"]),
        "sku": ~pl.col("sku").str.contains(rules["skuPattern"]),
        "tip": pl.col("tip") < 0,
    }
    missing = pl.exclude("tip", "state").null_count().name.prefix("missing ")
    # Plain keys are coded once. A missing key counts as unknown.
    coded = frame.lazy().with_columns(pl.col("state").cast(keys, strict=False))
    return coded.select(missing, **{check: rows.sum() for check, rows in broken.items()})


def unique(frame: pl.DataFrame, job: Json) -> pl.LazyFrame:
    if job["options"]["engine"] == "in-memory":
        return frame.lazy().select(pl.col("order_id").is_duplicated().sum())
    # A grouped count is the form that the streaming engine spreads over all cores.
    return frame.lazy().group_by("order_id").len().filter(pl.col("len") > 1).select(order_id=pl.col("len").sum())


def prepare(job: Json) -> Contender:
    query = {"pricing": pricing, "unique": unique}[job["workload"]](load_polars(job["path"]), job)
    return Contender(lambda: query.collect(engine=job["options"]["engine"]).row(0, named=True), ["polars"])


serve(prepare)
