#!/usr/bin/env python3
"""Times the embedded `settle` of a made-up PJM year with daily obligations: its penalties alone, and its whole bill."""
import statistics
import tempfile
from pathlib import Path

from measure import parser, run

AIM = 1.5

args = parser(__doc__).parse_args()
with tempfile.TemporaryDirectory() as scratch:
    case = Path(scratch, "case")
    run(args.cli, "generate", "--daily", "--whole-bill", "--out", case)

    # The two take turns, so that a busy moment of the machine falls on both.
    runs = {"penalties": [], "whole": []}
    for _ in range(args.repeats):
        for bill, done in runs.items():
            done.append(run(args.cli, "settle", case, "--bill", bill, "--out", Path(scratch, bill)))

    wall = {bill: statistics.median(one.wall for one in done) for bill, done in runs.items()}
    cpu = {bill: statistics.median(one.cpu for one in done) for bill, done in runs.items()}
    for bill, done in runs.items():
        with open(Path(scratch, bill, "market_lines.csv"), "rb") as lines:
            count = sum(1 for _ in lines) - 1
        megabytes = statistics.median(one.megabytes for one in done)
        print(f"{bill}: {wall[bill]:.2f} s, {cpu[bill]:.2f} s of CPU, {megabytes:.0f} MB, {count:,} market lines")
    print(f"the whole bill takes {wall['whole'] / wall['penalties']:.2f} times as long, and {cpu['whole'] / cpu['penalties']:.2f} times the CPU; the aim is {AIM}")
