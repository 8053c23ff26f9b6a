"""Times a script as a whole process, from its start to its exit."""

import json
import subprocess
import sys
from pathlib import Path

from serve import Contender, Failures, Json, serve


def prepare(job: Json) -> Contender:
    library = job["options"]["library"]
    rules = Path(job["scratch"], "rules.json")
    rules.write_text(json.dumps(job["rules"]))
    command = [sys.executable, Path(__file__).with_name(f"script_{library}.py"), rules, job["path"]]
    peaks = []

    def run() -> Failures:
        answer = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        peaks.append(answer["peakBytes"])
        return answer["failures"]

    return Contender(run, ["pandera", library], lambda: max(peaks))


serve(prepare)
