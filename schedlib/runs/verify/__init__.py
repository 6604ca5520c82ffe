"""Check a stored report or sweep, without running a notebook. Read these in order:

1. `folders` lists the checks that a report and a sweep get.
2. `stored_files` compares each file of a run with its record.
3. `job_table` compares the job table with the recorded inputs.
4. `results` compares the results with those inputs, and checks the certificate.
5. `exports` reads the page and the CSV back, and compares them with those results.
"""

from .folders import Check, verify

__all__ = ["Check", "verify"]
