"""A whole Polars script for the supplier's feed: gate_feed.py RULES.json DATA [VALID INVALID]."""

import polars as pl

from polars_gate import Checks, Rules, run_gate

PRICE = pl.Decimal(10, 2)


def read(path: str) -> pl.LazyFrame:
    """A cell that cannot be parsed becomes a null. The undeclared columns of a CSV file stay text."""
    if not path.endswith(".csv"):
        return pl.scan_parquet(path)
    return pl.scan_csv(path, infer_schema=False).with_columns(
        pl.col("price").cast(PRICE, strict=False),
        pl.col("valid_from").str.to_date("%Y-%m-%d", strict=False),
        pl.col("updated_at").str.to_datetime("%Y-%m-%dT%H:%M:%S%:z", time_unit="us", strict=False),
    )


def checks(_: Rules) -> Checks:
    return {
        "offer_id": pl.col("offer_id").is_null() | pl.col("offer_id").is_duplicated(),
        "state": pl.col("min").is_null(),
        "no price": pl.col("price").is_null(),
        "price": ~pl.col("price").is_between("min", "max"),
        "valid_from": pl.col("valid_from").is_null(),
        "updated_at": pl.col("updated_at").is_null(),
    }


run_gate(read, PRICE, checks)
