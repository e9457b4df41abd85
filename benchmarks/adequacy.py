#!/usr/bin/env python3
"""Times the ELCC engine beside the yardstick, a plain scalar C simulation, on the PJM study.

usage: adequacy.py CAPSETTLE [--shared FOLDER] [--repeats N] [--wait SECONDS]

CAPSETTLE is a published build. Every figure is the best of the repeats, since other work on the machine can only add time.
"""
import argparse
import json
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import Process, run
from studies import at_full_shape, seller_in, with_forecast, with_temperature_rates, with_ten_times_the_units

LOAD_SCALE, DAYS_LOAD_SCALE = 1.063, 0.971
TRIALS, RATING_TRIALS, YARDSTICK_TRIALS = 200_000, 40_000, 20_000
# PJM runs each of its 416 load scenarios 100 times.
PJM_TRIALS = 41_600


def await_idle(seconds):
    """Waits, for this long at most, until the machine has been idle for a second. Only Linux can tell."""
    def ticks():
        counts = [int(count) for count in Path("/proc/stat").read_text().split()[1:9]]
        return counts[3], sum(counts)

    deadline = time.monotonic() + seconds
    while sys.platform == "linux" and time.monotonic() < deadline:
        idle_before, all_before = ticks()
        time.sleep(1)
        idle, total = ticks()
        if idle - idle_before > 0.9 * (total - all_before):
            return


def measure(capsettle, study, yardstick, scratch, repeats, wait):
    def command(name, folder, trials, threads, *more):
        return lambda: run(capsettle, name, folder, "--trials", trials, "--threads", threads, "--json", *more)

    def yardsticks(count):
        began = time.perf_counter()
        with ThreadPoolExecutor(count) as pool:
            indices, cpu = list(pool.map(lambda _: yardstick.run(YARDSTICK_TRIALS, LOAD_SCALE), range(count)))[0]
        return Process(time.perf_counter() - began, cpu, 0, json.dumps(indices).encode())

    def when_idle(start):
        await_idle(wait)
        return start()

    larger = with_ten_times_the_units(study, scratch / "units")
    larger_scale = json.loads(command("elcc", larger, 2000, 2)().printed)["load_scale"]
    scaled = "--load-scale", str(LOAD_SCALE)
    days = study.with_name("pjm-days")
    seller = seller_in(days, scratch / "seller")
    at_target = "--load-scale", str(DAYS_LOAD_SCALE)

    def risk(*more):
        return lambda: run(capsettle, "risk", seller, days, "--seller", "S", "--trials", PJM_TRIALS, "--threads", 2, "--json", *more)

    runs = {
        "yardstick": lambda: yardsticks(1),
        "two yardsticks": lambda: yardsticks(2),
        "adequacy": command("adequacy", study, TRIALS, 1, *scaled),
        "adequacy, 2 threads": command("adequacy", study, TRIALS, 2, *scaled),
        "10x trials": command("adequacy", study, 10 * TRIALS, 1, *scaled),
        "10x trials, 2 threads": command("adequacy", study, 10 * TRIALS, 2, *scaled),
        "10x units": command("adequacy", larger, TRIALS, 1, "--load-scale", str(larger_scale)),
        "elcc": command("elcc", study, RATING_TRIALS, 2),
        "elcc, 10x trials": command("elcc", study, 10 * RATING_TRIALS, 2),
        "outlook": command("outlook", with_forecast(study, scratch / "forecast"), RATING_TRIALS, 2, "--floors"),
        "temperature rates": command("adequacy", with_temperature_rates(study, scratch / "rates"), TRIALS, 1, *scaled),
        "sampled days": command("elcc", days, PJM_TRIALS, 2),
        "adequacy, sampled days": command("adequacy", days, PJM_TRIALS, 2, *at_target),
        "risk": risk(),
        "risk, given load, ratio": risk(*at_target, "--balancing-ratio", "0.85"),
        "full shape": command("elcc", at_full_shape(study, scratch / "full"), PJM_TRIALS, 2),
    }
    passes = [{name: when_idle(start) for name, start in runs.items()} for _ in range(repeats)]
    return {name: min((times[name] for times in passes), key=lambda one: one.wall) for name in runs}


def report(best):
    for name, one in best.items():
        print(f"{name:24}{one.wall:8.2f} s wall{one.cpu:8.2f} s CPU" + (f"{one.megabytes:7.0f} MB" if one.megabytes else ""))
    yardstick, adequacy, elcc = best["yardstick"], best["adequacy"], best["elcc"]
    per_trial = yardstick.cpu / YARDSTICK_TRIALS
    yardstick_gain = 2 * yardstick.wall / best["two yardsticks"].wall
    variance = (json.loads(yardstick.printed)["lole_days"][1] / json.loads(adequacy.printed)["lole_days"]["stderr"]) ** 2
    figures = {
        "yardstick trial-years a second": 1 / per_trial,
        "adequacy trial-years a second, one thread": TRIALS / adequacy.wall,
        "  times the yardstick, by wall time": TRIALS * per_trial / adequacy.wall,
        "  times the yardstick, by CPU time": TRIALS * per_trial / adequacy.cpu,
        "  times less wall time to the same error of LOLE": variance * yardstick.cpu / adequacy.wall,
        "speed-up from a second yardstick": yardstick_gain,
        "speed-up from a second thread": adequacy.wall / best["adequacy, 2 threads"].wall,
        "  at 10x trials": best["10x trials"].wall / best["10x trials, 2 threads"].wall,
        "time at 10x trials": best["10x trials"].wall / adequacy.wall,
        "time at 10x units": best["10x units"].wall / adequacy.wall,
        "elcc over one yardstick pass": elcc.wall / (RATING_TRIALS * per_trial),
        "elcc time at 10x trials": best["elcc, 10x trials"].wall / elcc.wall,
        "outlook with floors over elcc": best["outlook"].wall / elcc.wall,
        "temperature rates over steady ones": best["temperature rates"].wall / adequacy.wall,
        "sampled days over one yardstick pass": best["sampled days"].wall / (RATING_TRIALS * per_trial),
        "full shape over one yardstick pass": best["full shape"].wall / (RATING_TRIALS * per_trial),
        "risk over adequacy": best["risk"].wall / best["adequacy, sampled days"].wall,
        "  with the load and the ratio given": best["risk, given load, ratio"].wall / best["adequacy, sampled days"].wall,
    }
    for name, figure in figures.items():
        print(f"{name:50}{figure:12,.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("capsettle")
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared", help="the folder with studies/pjm, studies/pjm-days and tools/yardstick.py")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--wait", type=float, default=0, help="the most seconds to wait for an idle machine before each run")
    args = parser.parse_args()
    pjm = args.shared / "studies" / "pjm"
    if not pjm.is_dir():
        sys.exit(f"{pjm} is not there. Give the reference folder with --shared.")
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(args.shared / "tools"))
    from yardstick import Study

    with tempfile.TemporaryDirectory() as temporary:
        report(measure(args.capsettle, pjm, Study(pjm), Path(temporary), args.repeats, args.wait))
