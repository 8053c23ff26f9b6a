"""For each schema: the YAML of what the Validator holds, the rows that it fails, and its count of each error code."""

import json
import sys
from collections import Counter

import yaml
from cerberus import Validator


def outcome(case):
    validator = Validator(case["schema"], **case["settings"])
    rows, codes = [], Counter()
    for number, row in enumerate(case["rows"]):
        if not validator.validate(row):
            rows.append(number)
        codes.update(error.code for error in validator._errors)
    schema = dict(validator.schema)
    saved = {"schema": schema, **case["settings"]} if case["settings"] else schema
    return {"text": yaml.safe_dump(saved), "rows": rows, "codes": codes}


json.dump([outcome(case) for case in json.load(sys.stdin)], sys.stdout)
