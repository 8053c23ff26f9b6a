"""A whole pandera script on Polars: script_polars.py RULES.json DATA.csv."""

import json
import sys
from pathlib import Path

import polars as pl

from memory import own_peak_bytes
from pandera_polars_schema import count_failures, order_schema

schema = order_schema(json.loads(Path(sys.argv[1]).read_text()), pl.String(), pl.String())
orders = pl.read_csv(sys.argv[2], schema={name: column.dtype.type for name, column in schema.columns.items()})
print(json.dumps({"failures": count_failures(schema, orders), "peakBytes": own_peak_bytes()}))
