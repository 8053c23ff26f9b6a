"""A whole pandera script on pandas: script_pandas.py RULES.json DATA.csv."""

import json
import sys
from pathlib import Path

import pandas as pd
import pandera.pandas as pa

from memory import own_peak_bytes
from pandera_pandas_schema import count_failures, order_schema

rules = json.loads(Path(sys.argv[1]).read_text())
bounds = pd.DataFrame(rules["bounds"]).set_index("key")


def price_is_within(frame: pd.DataFrame) -> pd.Series:
    low, high = (frame["state"].map(bounds[end]) for end in ("min", "max"))
    return ~((frame["price"] < low) | (frame["price"] > high))


schema = order_schema(rules, "str")
schema.checks.append(pa.Check(price_is_within, name="price", ignore_na=False))
orders = pd.read_csv(sys.argv[2], dtype={"order_id": "int32", "quantity": "int32"}, keep_default_na=False, na_values="")
print(json.dumps({"failures": count_failures(schema, orders), "peakBytes": own_peak_bytes()}))
