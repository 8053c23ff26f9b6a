import polars as pl

from pandera_polars_schema import count_failures, order_schema
from polars_rules import load_polars
from serve import Contender, Json, serve


def prepare(job: Json) -> Contender:
    pl.Config.set_engine_affinity(job["options"]["engine"])
    frame = load_polars(job["path"])
    schema = order_schema(job["rules"], frame.schema["state"], frame.schema["status"])
    return Contender(lambda: count_failures(schema, frame), ["pandera", "polars"])


serve(prepare)
