"""The data and the rules in their fastest Polars form, for every contender that is built on Polars."""

from typing import Any

import polars as pl

Bounds = list[dict[str, Any]]


def load_polars(path: str) -> pl.DataFrame:
    """Dictionary columns become enums of the values found, whose codes are faster to look up by than a join."""
    frame = pl.read_ipc(path)
    words = [column for column in frame if column.dtype == pl.Categorical]
    return frame.cast({column.name: pl.Enum(column.unique().cast(pl.String).sort()) for column in words}).rechunk()


def key_enum(bounds: Bounds, word: pl.DataType) -> pl.Enum:
    return word if isinstance(word, pl.Enum) else pl.Enum([entry["key"] for entry in bounds])


def bound(end: str, bounds: Bounds, word: pl.DataType) -> pl.Expr:
    """The `min` or `max` of each row's key; null for an unknown key. `word` is the type of the key's column."""
    keys = key_enum(bounds, word)
    by_key = {entry["key"]: entry[end] for entry in bounds}
    by_code = pl.Series([by_key.get(key) for key in keys.categories], dtype=pl.Float64)
    return pl.lit(by_code).gather(pl.col("state").cast(keys, strict=False).to_physical())


def price_is_within(bounds: Bounds, word: pl.DataType) -> pl.Expr:
    return pl.col("price").is_between(bound("min", bounds, word), bound("max", bounds, word))


def is_one_of(column: str, values: list[str], word: pl.DataType) -> pl.Expr:
    if isinstance(word, pl.Enum):
        return pl.col(column).is_in([value for value in values if value in word.categories])
    # For a few plain strings, comparing is faster than hashing.
    if len(values) <= 4:
        return pl.any_horizontal(pl.col(column) == value for value in values)
    return pl.col(column).is_in(values)


def key_is_known(bounds: Bounds, word: pl.DataType) -> pl.Expr:
    return is_one_of("state", [entry["key"] for entry in bounds], word)
