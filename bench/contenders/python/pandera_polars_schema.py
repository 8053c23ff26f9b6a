from typing import Any

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaErrors

from polars_rules import is_one_of, key_is_known, price_is_within


def order_schema(rules: dict[str, Any], state: pl.DataType, status: pl.DataType) -> pa.DataFrameSchema:
    def holds(rule: pl.Expr) -> pa.Check:
        # On a column, a failure case is one value; on the frame, it would be a whole row as JSON.
        return pa.Check(lambda data: data.lazyframe.select(rule))

    return pa.DataFrameSchema(
        {
            "order_id": pa.Column(pl.Int32),
            "state": pa.Column(state, holds(key_is_known(rules["bounds"], state))),
            "price": pa.Column(pl.Float64, holds(price_is_within(rules["bounds"], state).fill_null(True))),
            "cost": pa.Column(pl.Float64, holds(pl.col("cost") <= pl.col("price"))),
            "quantity": pa.Column(pl.Int32, pa.Check.in_range(rules["quantity"]["min"], rules["quantity"]["max"])),
            "status": pa.Column(status, holds(is_one_of("status", rules["statuses"], status))),
            "sku": pa.Column(pl.String, pa.Check.str_matches(rules["skuPattern"])),
            "tip": pa.Column(pl.Float64, pa.Check.ge(0), nullable=True),
        }
    )


def count_failures(schema: pa.DataFrameSchema, frame: pl.DataFrame) -> dict[str, int]:
    try:
        schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        return {error.schema.name: len(error.failure_cases) for error in errors.schema_errors}
    return {}
