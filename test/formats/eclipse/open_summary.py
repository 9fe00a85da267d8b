"""Prints what OPM's reader finds in A.SMSPEC and A.UNSMRY."""
import json
import os
import time

os.environ["TZ"] = "UTC"
time.tzset()

from opm.io.ecl import ESmry

summary = ESmry("A.SMSPEC")
print(
    json.dumps(
        {
            "vectors": {key: summary[key].tolist() for key in summary.keys()},
            "reportTimes": summary["TIME", True].tolist(),
            "start": summary.start_date.isoformat(),
        }
    )
)
