"""For each pattern, which strings re.search and re.match find it in. Null if it does not compile."""

import json
import re
import sys
import warnings

warnings.simplefilter("ignore")
job = json.load(sys.stdin)


def verdicts(source):
    try:
        pattern = re.compile(source)
    except re.error:
        return None
    return {name: [bool(getattr(pattern, name)(text)) for text in job["texts"]] for name in ("search", "match")}


json.dump([verdicts(source) for source in job["patterns"]], sys.stdout)
