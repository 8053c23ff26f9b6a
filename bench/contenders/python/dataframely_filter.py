from collections import Counter

import dataframely as dy
import polars as pl

from polars_rules import is_one_of, key_is_known, load_polars, price_is_within
from serve import Contender, Failures, Json, serve


def order_schema(rules: Json, types: pl.Schema) -> type[dy.Schema]:
    def word(name: str, rule: pl.Expr) -> dy.Column:
        if types[name] == pl.String:
            return dy.String(nullable=False, check=lambda _: rule)
        return dy.Enum(types[name].categories.to_list(), nullable=False, check=lambda _: rule)

    class Order(dy.Schema):
        order_id = dy.Int32(nullable=False)
        state = word("state", key_is_known(rules["bounds"], types["state"]))
        price = dy.Float64(nullable=False, allow_inf=True, allow_nan=True)
        cost = dy.Float64(nullable=False, allow_inf=True, allow_nan=True)
        quantity = dy.Int32(nullable=False, **rules["quantity"])
        status = word("status", is_one_of("status", rules["statuses"], types["status"]))
        sku = dy.String(nullable=False, regex=rules["skuPattern"])
        tip = dy.Float64(nullable=True, min=0, allow_inf=True, allow_nan=True)

        @dy.rule()
        def price_bounds(cls) -> pl.Expr:
            return price_is_within(rules["bounds"], types["state"])

        @dy.rule()
        def cost_margin(cls) -> pl.Expr:
            return pl.col("cost") <= pl.col("price")

    return Order


def prepare(job: Json) -> Contender:
    frame = load_polars(job["path"])
    schema = order_schema(job["rules"], frame.schema)
    columns = {"price_bounds": "price", "cost_margin": "cost"}

    def run() -> Failures:
        # Lazily, so that the valid rows are never gathered.
        _, failure = schema.filter(frame.lazy(), eager=False)
        failures: Counter[str] = Counter()
        for rule, count in failure.counts().items():
            failures[columns.get(rule, rule.split("|")[0])] += count
        return failures

    pl.Config.set_engine_affinity(job["options"]["engine"])
    return Contender(run, ["dataframely", "polars"])


serve(prepare)
