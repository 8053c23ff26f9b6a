"""A whole Polars script for the pricing workload: gate_pricing.py RULES.json DATA [VALID INVALID]."""

import polars as pl

from polars_gate import Checks, Rules, run_gate

TYPES = {
    "order_id": pl.Int64,
    "state": pl.String,
    "price": pl.Float64,
    "cost": pl.Float64,
    "quantity": pl.Int64,
    "status": pl.String,
    "sku": pl.String,
    "tip": pl.Float64,
}


def read(path: str) -> pl.LazyFrame:
    return pl.scan_csv(path, schema=TYPES) if path.endswith(".csv") else pl.scan_parquet(path)


def checks(rules: Rules) -> Checks:
    def breaks(rule: pl.Expr) -> pl.Expr:
        return ~rule.fill_null(False)

    return {
        "order_id": pl.col("order_id").is_null(),
        "state": pl.col("min").is_null(),
        "price": pl.col("price").is_null() | ~pl.col("price").is_between("min", "max"),
        "cost": breaks(pl.col("cost") <= pl.col("price")),
        "quantity": breaks(pl.col("quantity").is_between(rules["quantity"]["min"], rules["quantity"]["max"])),
        "status": breaks(pl.col("status").is_in(rules["statuses"])),
        "sku": breaks(pl.col("sku").str.contains(rules["skuPattern"])),
        "tip": pl.col("tip") < 0,
    }


run_gate(read, pl.Float64(), checks)
