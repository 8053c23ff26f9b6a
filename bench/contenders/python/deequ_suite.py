"""One VerificationSuite whose constraints share a scan. Python only builds it: all the work is in the JVMs."""

from pathlib import Path

from py4j.java_gateway import JavaObject
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import broadcast

from serve import Contender, Failures, Json, serve

REQUIRED = ["order_id", "state", "price", "cost", "quantity", "status", "sku"]


def text(value: str) -> str:
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"


def predicates(rules: Json) -> dict[str, str]:
    """Deequ counts a null as a failure. `hasPattern` would extract each match, which is more work than RLIKE."""
    quantity = rules["quantity"]
    return {
        "state": "key IS NOT NULL",
        "price": "key IS NULL OR price BETWEEN min AND max",
        "cost": "cost <= price",
        "quantity": f"quantity BETWEEN {quantity['min']} AND {quantity['max']}",
        "status": f"status IN ({', '.join(map(text, rules['statuses']))})",
        "sku": f"sku RLIKE {text(rules['skuPattern'])}",
        "tip": "tip IS NULL OR tip >= 0",
    }


def with_defaults(check: JavaObject, method: str, given: list[str], arity: int) -> JavaObject:
    """Scala keeps each default argument in a method of its own."""
    rest = [getattr(check, f"{method}$default${place + 1}")() for place in range(len(given), arity)]
    return getattr(check, method)(*given, *rest)


def orders_with_bounds(spark: SparkSession, job: Json) -> DataFrame:
    folder = text(str(Path(job["path"]).parent))
    spark.sql(f"CREATE TABLE orders USING parquet OPTIONS (pathGlobFilter '*.parquet') LOCATION {folder}")
    rows = ", ".join(f"({text(one['key'])}, {one['min']}D, {one['max']}D)" for one in job["rules"]["bounds"])
    orders, bounds = spark.table("orders"), spark.sql(f"SELECT * FROM VALUES {rows} AS bounds (key, min, max)")
    return orders.join(broadcast(bounds), orders["state"] == bounds["key"], "left")


def prepare(job: Json) -> Contender:
    spark = SparkSession.builder.master(job["spark"]["master"]).getOrCreate()
    jvm = spark._jvm
    deequ = jvm.com.amazon.deequ
    data = orders_with_bounds(spark, job)

    check = deequ.checks.Check(deequ.checks.CheckLevel.Error(), "pricing", jvm.PythonUtils.toSeq([]))
    for column in REQUIRED:
        check = with_defaults(check, "isComplete", [column], 3)
    for name, predicate in predicates(job["rules"]).items():
        check = with_defaults(check, "satisfies", [predicate, name], 6)
    size = deequ.analyzers.Size(jvm.scala.Option.empty())
    suite = deequ.VerificationSuite().onData(data._jdf).addCheck(check).addRequiredAnalyzer(size)

    def failures(result: JavaObject) -> Failures:
        """Deequ gives the share of rows that pass."""
        metrics = jvm.scala.collection.JavaConverters.mapAsJavaMap(result.metrics()).values()
        values = {(metric.name(), metric.instance()): metric.value().get() for metric in metrics}
        rows = values.pop(("Size", "*"))
        return {
            instance if name == "Compliance" else f"missing {instance}": round((1 - share) * rows)
            for (name, instance), share in values.items()
        }

    return Contender(run=suite.run, failures=failures, packages=[])


serve(prepare)
