"""The memory limit: one thread adds up, as 64-bit words in one array, the bytes that the checks must read."""

import numpy as np
import pyarrow as pa

from serve import Contender, Failures, Json, serve


def prepare(job: Json) -> Contender:
    # No check looks at the values of order_id.
    table = pa.ipc.open_file(job["path"]).read_all().drop_columns("order_id")
    buffers = [buffer for column in table.columns for chunk in column.chunks for buffer in chunk.buffers() if buffer]
    words = np.concatenate([np.frombuffer(buffer, np.uint64, buffer.size // 8) for buffer in buffers])

    def run() -> Failures:
        words.sum()
        return {}

    return Contender(run, ["numpy"])


serve(prepare)
