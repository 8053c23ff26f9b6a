"""Great Expectations on pandas, with a row condition for each key."""

from collections import Counter
from collections.abc import Callable

import great_expectations as gx
import great_expectations.expectations as gxe
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.row_conditions import Column

from all_cores import on_all_cores
from serve import Contender, Failures, Json, serve

REQUIRED = ["order_id", "state", "price", "cost", "quantity", "status", "sku"]


def expectations(rules: Json) -> list[gxe.Expectation]:
    quantity = rules["quantity"]
    return [
        *(gxe.ExpectColumnValuesToNotBeNull(column=column) for column in REQUIRED),
        gxe.ExpectColumnValuesToBeInSet(column="state", value_set=[entry["key"] for entry in rules["bounds"]]),
        gxe.ExpectColumnPairValuesAToBeGreaterThanB(column_A="price", column_B="cost", or_equal=True),
        gxe.ExpectColumnValuesToBeBetween(column="quantity", min_value=quantity["min"], max_value=quantity["max"]),
        gxe.ExpectColumnValuesToBeInSet(column="status", value_set=rules["statuses"]),
        gxe.ExpectColumnValuesToMatchRegex(column="sku", regex=rules["skuPattern"]),
        gxe.ExpectColumnValuesToBeBetween(column="tip", min_value=0),
        *(
            gxe.ExpectColumnValuesToBeBetween(
                column="price",
                min_value=entry["min"],
                max_value=entry["max"],
                row_condition=Column("state") == entry["key"],
            )
            for entry in rules["bounds"]
        ),
    ]


def prepare(job: Json) -> Contender:
    frame = pd.read_feather(job["path"])
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    suite = gx.ExpectationSuite(name="orders", expectations=expectations(job["rules"]))
    asset = context.data_sources.add_pandas("memory").add_dataframe_asset("orders")
    definition = asset.add_batch_definition_whole_dataframe("all")

    def prepare_share(share: int, shares: int) -> Callable[[], Failures]:
        rows = frame.iloc[len(frame) * share // shares : len(frame) * (share + 1) // shares]

        def run() -> Failures:
            # A batch remembers its metrics, so each run takes a new one. BASIC keeps 20 samples.
            report = definition.get_batch({"dataframe": rows}).validate(suite, result_format="BASIC")
            failures: Counter[str] = Counter()
            for result in report.results:
                arguments = result.expectation_config.kwargs
                failures[arguments.get("column") or arguments["column_B"]] += result.result["unexpected_count"]
            return failures

        return run

    return on_all_cores(prepare_share, ["great_expectations", "pandas"])


serve(prepare)
