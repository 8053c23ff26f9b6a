"""Runs the Python samples of the docs in the folder that it is given. Those with no `run` are only compiled."""

import contextlib
import json
import os
import sys

given = json.load(sys.stdin)
os.chdir(given["folder"])
for sample in given["samples"]:
    code = compile(sample["text"], sample["place"], "exec")
    if sample["run"]:
        with contextlib.redirect_stdout(sys.stderr):
            exec(code, {})
json.dump([sample["place"] for sample in given["samples"]], sys.stdout)
