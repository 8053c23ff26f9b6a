from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors


def order_schema(rules: dict[str, Any], word: str) -> pa.DataFrameSchema:
    """The rules that all keys share."""
    return pa.DataFrameSchema(
        {
            "order_id": pa.Column("int32"),
            "state": pa.Column(word, pa.Check.isin([entry["key"] for entry in rules["bounds"]])),
            "price": pa.Column("float64"),
            "cost": pa.Column("float64"),
            "quantity": pa.Column("int32", pa.Check.in_range(rules["quantity"]["min"], rules["quantity"]["max"])),
            "status": pa.Column(word, pa.Check.isin(rules["statuses"])),
            "sku": pa.Column(str, pa.Check.str_matches(rules["skuPattern"])),
            "tip": pa.Column("float64", pa.Check.ge(0), nullable=True),
        },
        checks=[pa.Check(lambda frame: frame["cost"] <= frame["price"], name="cost", ignore_na=False)],
    )


def count_failures(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> dict[str, int]:
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return {
            error.schema.name or error.check.name: int((~error.check_output).sum()) for error in errors.schema_errors
        }
    return {}
