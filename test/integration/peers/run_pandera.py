"""Saves schemas with pandera, or loads ours, and gives the rows that it fails."""

import json
import re
import sys
import warnings
from datetime import date

import pandas as pd
import pandera.pandas as pa
from pandera.pandas import Check, Column, DataFrameSchema, Index

warnings.simplefilter("ignore")
job = json.load(sys.stdin)


def frame_for(schema):
    frame = pd.DataFrame(job["rows"])
    frame["day"] = [day and date.fromisoformat(day) for day in (row["day"] for row in job["rows"])]
    frame["at"] = pd.to_datetime(frame["at"]).astype("datetime64[ns]")
    frame["zoned"] = pd.to_datetime(frame["zoned"], utc=True).astype("datetime64[ns, Europe/Paris]")
    frame["count"] = frame["count"].astype("Int64")
    # Arrow's strings would hand the patterns to RE2, and not to Python.
    frame["word"] = frame["word"].astype(pd.StringDtype("python", na_value=float("nan")))
    if schema.index is not None:
        return frame.set_index("id")
    return frame[["q1", "q2"]] if schema.checks else frame


def outcome(schema):
    try:
        schema.validate(frame_for(schema), lazy=True)
    except pa.errors.SchemaErrors as errors:
        cases = errors.failure_cases
        faults = [str(case) for case in cases["failure_case"] if re.match(r"\w+Error\(", str(case))]
        assert not faults, faults
        return {"success": False, "rows": sorted({int(row) for row in cases["index"].dropna()})}
    return {"success": True, "rows": []}


def one(name, dtype, *checks, **options):
    return DataFrameSchema({name: Column(dtype, list(checks), **{"nullable": True, **options})})


def schemas():
    yield "not nullable", one("price", float, nullable=False)
    yield "default", one("price", float, Check.gt(1), nullable=False, default=0.5)
    yield "absent", one("other", float)
    yield "absent with a default", one("other", float, default=1.0)
    yield "optional", one("other", float, Check.gt(0), required=False)
    yield "added", DataFrameSchema({"other": Column(float, default=1.0)}, add_missing_columns=True)
    yield "coerce", one("digits", int, Check.lt(50), coerce=True, nullable=False)
    yield "unique", one("serial", int, unique=True, nullable=False)
    yield "warning", one("price", float, Check.gt(5, raise_warning=True))
    yield "two of a kind", one("price", float, Check.ne(1), Check.ne(5, name="five", error="not five"))
    for name in ("eq", "ne", "gt", "ge", "lt", "le"):
        for ignore in (True, False):
            yield f"{name} {ignore}", one("price", float, getattr(Check, name)(5, ignore_na=ignore))
            yield f"{name} of Int64 {ignore}", one("count", "Int64", getattr(Check, name)(2, ignore_na=ignore))
    for low in (True, False):
        for high in (True, False):
            yield f"in_range {low} {high}", one("price", float, Check.in_range(1, 10, low, high))
    for ignore in (True, False):
        yield f"isin {ignore}", one("code", str, Check.isin(["A1", "no"], ignore_na=ignore))
        yield f"notin {ignore}", one("code", str, Check.notin(["A1", "no"], ignore_na=ignore))
    yield "no dtype", one("price", None, Check.ge(5))
    yield "str_matches", one("code", str, Check.str_matches("A[0-9]|no"))
    yield "Unicode", one("word", None, Check.str_matches(r"(?i)\w+\d$"))
    yield "str_contains", one("code", str, Check.str_contains("[0-9]{2}"))
    yield "str_startswith", one("code", str, Check.str_startswith("A"))
    yield "str_endswith", one("code", str, Check.str_endswith("1"))
    yield "str_length", one("code", str, Check.str_length(2, 3))
    yield "exact length", one("code", str, Check.str_length(2))
    yield "least length", one("code", str, Check.str_length(min_value=3))
    yield "unique_values_eq", one("count", "Int64", Check.unique_values_eq([1, 2, 3]))
    yield "unique_values_eq fails", one("count", "Int64", Check.unique_values_eq([1, 2]))
    yield "date", one("day", pa.Date, Check.ge(date(2024, 2, 1)))
    yield "time", one("at", "datetime64[ns]", Check.lt(pd.Timestamp("2024-02-01 12:00")))
    yield "zone", one("zoned", "datetime64[ns, Europe/Paris]", Check.gt(pd.Timestamp("2024-02-01", tz="Europe/Paris")))
    yield "regex", DataFrameSchema({r"q\d": Column(int, Check.lt(8), regex=True), "q1": Column(int, Check.gt(0))})
    yield "strict", DataFrameSchema({"id": Column(int)}, strict=True)
    yield "filter", DataFrameSchema({"id": Column(int)}, strict="filter")
    yield "ordered", DataFrameSchema({"q1": Column(int), "q2": Column(int)}, ordered=True)
    yield "out of order", DataFrameSchema({"q2": Column(int), "q1": Column(int)}, ordered=True)
    yield "key", DataFrameSchema({"q1": Column(int), "q2": Column(int)}, unique=["q1", "q2"])
    yield "frame", DataFrameSchema({"q1": Column(int)}, checks=[Check.lt(8)])
    yield "index", DataFrameSchema(index=Index(int, Check.lt(30), name="id"))


def saved(name, schema):
    texts = [schema.to_yaml(), schema.to_yaml(minimal=False)]
    if name != "date":
        texts.append(schema.to_json())
    return {"name": name, "texts": texts, **outcome(schema)}


if "exported" in job:
    json.dump([outcome(DataFrameSchema.from_yaml(text)) for text in job["exported"]], sys.stdout)
else:
    json.dump([saved(*case) for case in schemas()], sys.stdout)
