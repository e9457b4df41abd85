#!/usr/bin/env python3
"""Times a stack that `scripts/stack up` started: a PJM year through it, one correction, and each host's memory. Export its settings first."""
import csv
import os
import random
import tempfile
import time
import uuid
from decimal import Decimal
from pathlib import Path

from measure import Gateway, count_facts, median_run, parser, print_memory, run

arguments = parser(__doc__)
arguments.add_argument("--corrections", type=int, default=100)
arguments.add_argument("--ten-times", action="store_true", help="also settle a made-up market of ten times the resources")
args = arguments.parse_args()
server, case, market = os.environ["CAPSETTLE_SERVER"], args.shared / "cases/pjm-2026", f"scratch-{uuid.uuid4().hex}"
call = Gateway().call


def compare(name: str, folder: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as out:
        embedded = median_run(repeats, args.cli, "settle", folder, "--out", out)
        walls = [run(args.cli, "settle", folder, "--out", out, "--server", server).wall for _ in range(repeats)]
    median = sorted(walls)[repeats // 2]
    print(f"{name}: embedded {embedded.wall:.2f} s; through the stack {median:.2f} s ({median / embedded.wall:.1f} times), the first run {walls[0]:.2f} s")


def correct(row: dict[str, str], icap: Decimal) -> float:
    """From sending a lower ICAP until that day's credits, read again, have changed."""
    credits = f"/v1/credits?market={market}&start={row['start']}&end={row['start']}"
    fact = {name: value for name, value in row.items() if value} | {"icap_mw": str(icap)}
    before, began = call("GET", credits), time.perf_counter()
    call("POST", "/v1/facts", {"market": market, "revise": True, "facts": [{"capacity": fact}]})
    call("POST", "/v1/catch-up", {"market": market})
    after = call("GET", credits)
    assert after != before, f"{row} changed no credit"
    return time.perf_counter() - began


compare("pjm-2026", case, args.repeats)
loaded = run(args.cli, "load", case, "--market", market)
print(f"load: {count_facts(case) / loaded.wall:,.0f} facts a second, from the files to the credits")

committed = {row["resource"] for row in call("GET", f"/v1/commitments?market={market}&pageSize=50000&end=2026-06-01")["commitments"] if Decimal(row["ucapMw"]) > 5}
with open(case / "capacity.csv") as table, open(case / "nonperformance.csv") as offsets:
    offset, rows = {row["resource"] for row in csv.DictReader(offsets)}, list(csv.DictReader(table))
owners = [row["resource"] for row in rows]
rows = [row for row in rows if row["resource"] in committed - offset and owners.count(row["resource"]) == 1 and Decimal(row["icap_mw"]) > 5]
times = sorted(correct(row, Decimal(1)) for row in random.Random(1).sample(rows, args.corrections))
print(f"one correction reaches the credits in {times[len(times) // 2] * 1000:.0f} ms at the median, {times[len(times) * 95 // 100] * 1000:.0f} ms at the 95th percentile")
print_memory()
call("DELETE", f"/v1/markets/{market}")

if args.ten_times:
    with tempfile.TemporaryDirectory() as large:
        run(args.cli, "generate", "--resources", 38_700, "--out", large)
        compare("38,700 made-up resources", Path(large), 1)
    print_memory()
