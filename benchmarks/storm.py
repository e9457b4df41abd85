#!/usr/bin/env python3
"""Times a PJM year with a storm: a reading for every resource in each of 283 intervals, and in ten times as many.

With CAPSETTLE_SERVER set, as `scripts/stack up` prints it, it times that stack and a corrected reading in place of `settle`.
"""
import csv
import os
import random
import shutil
import tempfile
import time
import uuid
from collections import defaultdict
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path

from measure import Gateway, median_run, parser, print_memory, run

INTERVALS = 283
START = datetime(2026, 12, 23, 17, 30)
FIVE_MINUTES = timedelta(minutes=5)
# A file holds at most 5,000,000 rows, so a longer storm comes only as a row for each resource and day.
MOST_TIMES_IN_ROWS = 4
WITHOUT_READINGS = {"energy_efficiency", "transmission_upgrade"}


def rows_of(table: Path) -> list[dict[str, str]]:
    with open(table, newline="") as file:
        return list(csv.DictReader(file))


def sizes_of(case: Path) -> dict[str, float]:
    """The most ICAP in any row, for each resource that needs readings."""
    most = defaultdict(float)
    for row in rows_of(case / "capacity.csv"):
        most[row["resource"]] = max(most[row["resource"]], float(row["icap_mw"]))
    return {row["resource"]: most[row["resource"]] for row in rows_of(case / "resources.csv") if row["type"] not in WITHOUT_READINGS}


def write_storm(plain: Path, case: Path, intervals: int, as_lists: bool) -> int:
    """Copies the plain year and adds a storm in which a fifth of the resources are out. Returns the number of readings."""
    shutil.copytree(plain, case, ignore=shutil.ignore_patterns("expected", "nonperformance.csv"), copy_function=shutil.copyfile)
    times = [f"{START + i * FIVE_MINUTES:%Y-%m-%dT%H:%M}" for i in range(intervals + 1)]
    (case / "emergencies.csv").write_text(f"area,start,end\nRTO,{times[0]},{times.pop()}\n")
    (case / "lda_parameters.csv").write_text("delivery_year,lda,net_cone_icap\n2026/2027,RTO,212.14\n")
    draws, sizes = random.Random(1), sizes_of(plain)
    with open(case / ("performance_days.csv" if as_lists else "performance.csv"), "w") as table:
        table.write("resource,start,mw\n")
        for resource, size in sizes.items():
            level = 0 if draws.random() < 0.2 else size * draws.uniform(0.5, 0.9)
            readings = [(start, f"{level * draws.uniform(0.9, 1.1):.3f}") for start in times]
            if as_lists:
                days = (list(day) for _, day in groupby(readings, key=lambda reading: reading[0][:10]))
                readings = [(day[0][0], " ".join(mw for _, mw in day)) for day in days]
            table.writelines(f"{resource},{start},{mw}\n" for start, mw in readings)
    return len(sizes) * intervals


def time_settle(scratch: Path) -> None:
    out = scratch / "out"
    year = median_run(args.repeats, args.cli, "settle", plain, "--out", out)
    print(f"the plain year: {year.wall:.2f} s, {year.cpu:.2f} s of CPU, {year.megabytes:.0f} MB")
    for times in args.times:
        for as_lists in (False, True) if times <= MOST_TIMES_IN_ROWS else (True,):
            case = scratch / "storm"
            readings = write_storm(plain, case, times * INTERVALS, as_lists)
            storm = median_run(args.repeats if times == 1 else 1, args.cli, "settle", case, "--out", out)
            shutil.rmtree(case)
            print(
                f"{readings:,} readings, a row for each {'day' if as_lists else 'interval'}: {storm.wall:.2f} s"
                f" ({storm.wall / year.wall:.1f} times), {storm.cpu:.2f} s of CPU, {storm.megabytes:.0f} MB"
            )


def correct(gateway: Gateway, market: str, resource: str, start: datetime) -> float:
    """From sending a lower reading until the bill, which holds every bonus credit, has changed."""
    bill = f"/v1/bill?market={market}&charge=bonus_performance&pageSize=50000"
    reading = {"resource": resource, "start": f"{start:%Y-%m-%dT%H:%M}", "mw": "1"}
    before, began = gateway.call("GET", bill), time.perf_counter()
    gateway.call("POST", "/v1/facts", {"market": market, "revise": True, "facts": [{"performance": reading}]})
    gateway.call("POST", "/v1/catch-up", {"market": market})
    after = gateway.call("GET", bill)
    assert after != before, f"{reading} changed no credit"
    return time.perf_counter() - began


def time_stack(scratch: Path) -> None:
    case, market = scratch / "storm", f"scratch-{uuid.uuid4().hex}"
    readings = write_storm(plain, case, INTERVALS, as_lists=False)
    loaded = run(args.cli, "load", case, "--market", market)
    print(f"load: {loaded.wall:.1f} s for {readings:,} readings, from the files to the credits")
    gateway, draws = Gateway(), random.Random(1)
    large = [resource for resource, size in sizes_of(plain).items() if size > 100]
    times = sorted(
        correct(gateway, market, resource, START + draws.randrange(INTERVALS) * FIVE_MINUTES) for resource in draws.sample(large, args.corrections)
    )
    print(f"one corrected reading reaches every bonus credit in {times[len(times) // 2]:.2f} s at the median, and {times[-1]:.2f} s at most")
    print_memory()
    gateway.call("DELETE", f"/v1/markets/{market}")


arguments = parser(__doc__)
arguments.add_argument("--times", type=int, nargs="+", default=[1, 10], help="multiples of the 283 intervals")
arguments.add_argument("--corrections", type=int, default=20)
args = arguments.parse_args()
plain = args.shared / "cases/pjm-2026"
with tempfile.TemporaryDirectory() as folder:
    (time_stack if "CAPSETTLE_SERVER" in os.environ else time_settle)(Path(folder))
