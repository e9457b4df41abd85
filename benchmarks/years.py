#!/usr/bin/env python3
"""Measures speed and memory with many delivery years of daily obligations stored, on generated data of PJM's size.

usage: years.py --cli CAPSETTLE [--cases DIR] [settle] [serve] [stack]

CAPSETTLE is a published build. With no part named it runs all three:
  settle  one daily year against one monthly year, in one process
  serve   `capsettle serve` on a SQLite file, with the heap of a 600Mi container
  stack   the six programs on PostgreSQL, RabbitMQ and Redis, each with the heap of a 512Mi container
The last two load the years one by one, and close every week of the last. They end with reads of all the years.
--cases names a folder with a case for each year from 2026/2027, in place of generated ones.
"""
import argparse
import csv
import http.client
import json
import os
import random
import subprocess
import tempfile
import time
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import memory
from measure import median_run, run

FIRST_YEAR = 2026
RESTARTS = 3
SERVE_HEAP_MIB = 450
READS_OF_ALL_YEARS = ["/v1/directory", "/v1/totals/charges", "/v1/totals/credits", "/v1/obligations", "/v1/positions", "/v1/charges"]


class Target:
    """Some processes behind one address. It remembers each one's peak memory across restarts."""

    def __init__(self):
        self.processes, self.peaks, self.address = {}, {}, ""

    def note_peaks(self):
        for name, process in self.processes.items():
            if process.poll() is None:
                self.peaks[name] = max(self.peaks.get(name, 0), memory.peak_mib(process.pid))

    def report_peaks(self, label):
        self.note_peaks()
        print(f"  peak MiB, {label}: " + ", ".join(f"{name} {peak}" for name, peak in self.peaks.items()))

    def stop(self):
        self.note_peaks()
        for process in self.processes.values():
            process.terminate()
        for process in self.processes.values():
            process.wait()
        self.processes.clear()

    def cpu_seconds(self):
        fields = [Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split() for process in self.processes.values()]
        return sum(int(stat[11]) + int(stat[12]) for stat in fields) / os.sysconf("SC_CLK_TCK")

    def call(self, method, path, body=None):
        self.connection.request(method, path, None if body is None else json.dumps(body), {"Content-Type": "application/json"})
        reply = self.connection.getresponse()
        text = reply.read()
        assert reply.status == 200, text
        return json.loads(text)

    def connect(self):
        self.connection = http.client.HTTPConnection(self.address)

    def close(self, week):
        assert self.call("POST", "/v1/closings", {"period": week, "early": True})["status"] == "closed", week


class Serve(Target):
    def __init__(self, options, folder):
        super().__init__()
        self.command = [options.cli, "serve", "--database", folder / "market.db", "--listen", "127.0.0.1:0"]
        self.settings = os.environ | {"DOTNET_GCHeapHardLimit": f"{SERVE_HEAP_MIB << 20:x}"}

    def start(self):
        self.processes["serve"] = subprocess.Popen(self.command, env=self.settings, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.address = self.processes["serve"].stdout.readline().strip().removeprefix("CAPSETTLE_SERVER=http://")


class Stack(Target):
    def __init__(self, options, folder):
        super().__init__()
        self.options, self.settings = options, memory.prepare(options, folder)

    def start(self):
        self.address = memory.start(self.options, self.settings, self.processes)


def weeks_of(year):
    """Those that lie wholly in a delivery year."""
    days = (date(year, 6, 1) + timedelta(n) for n in range(359))
    return [f"{day:%G-W%V}" for day in days if day.weekday() == 0]


def restart_and_close(target, week):
    """Seconds, and seconds of the programs' CPU, from starting them until a week that was open is closed."""
    target.stop()
    began = time.perf_counter()
    target.start()
    target.connect()
    target.close(week)
    return time.perf_counter() - began, target.cpu_seconds()


def correct(target, row):
    """Seconds from sending a doubled obligation until the LSE's credit of that day, read again, has changed."""
    credits = f"/v1/credits?lse={row['lse']}&start={row['start']}&end={row['start']}"
    fact = {name: row[name] for name in ["lse", "zone", "start", "end"]} | {"ucap_mw": str(2 * Decimal(row["ucap_mw"]))}
    before = target.call("GET", credits)
    began = time.perf_counter()
    target.call("POST", "/v1/facts", {"revise": True, "facts": [{"obligations": fact}]})
    after = target.call("GET", credits)
    seconds = time.perf_counter() - began
    assert after != before, f"{row} changed no credit"
    return seconds


def report_corrections(options, target, case, label, seed):
    with open(case / "obligations.csv") as table:
        rows = random.Random(seed).sample([row for row in csv.DictReader(table) if row.get("frr") != "true"], options.corrections)
    target.connect()
    began = time.perf_counter()
    target.call("GET", f"/v1/credits?start={rows[0]['start']}&end={rows[0]['start']}")
    print(f"  the first read of credits, {label}: {(time.perf_counter() - began) * 1000:.0f} ms")
    times = sorted(correct(target, row) for row in rows)
    print(f"  a correction, {label}: {times[len(times) // 2] * 1000:.0f} ms at the median, {times[len(times) * 95 // 100] * 1000:.0f} ms at the 95th percentile")


def report_restarts(target, year, label):
    runs = [restart_and_close(target, week) for week in weeks_of(year)[-RESTARTS:]]
    wall, cpu = (sorted(figures)[RESTARTS // 2] for figures in zip(*runs))
    print(f"  a restart and a close, {label}: {wall:.2f} s, {cpu:.2f} s of CPU")
    return wall, cpu


def measure_years(options, target, cases):
    def load(case):
        return run(options.cli, "load", case, "--server", f"http://{target.address}").wall

    many, last_year = f"{len(cases)} years stored", FIRST_YEAR + len(cases) - 1
    try:
        target.start()
        first_load = load(cases[0])
        with_one = report_restarts(target, FIRST_YEAR, "one year stored")
        report_corrections(options, target, cases[0], "one year stored", seed=1)
        last_load = [load(case) for case in cases[1:]][-1]
        print(f"  loading a year: {first_load:.1f} s for the first, {last_load:.1f} s for the last")
        target.connect()
        for week in weeks_of(last_year)[:-RESTARTS]:
            target.close(week)
        target.call("GET", "/v1/gaps")
        target.call("GET", "/v1/closings/out-of-date")
        with_many = report_restarts(target, last_year, many)
        print(f"    {with_many[0] / with_one[0]:.2f} times the time with one, {with_many[1] / with_one[1]:.2f} times the CPU")
        report_corrections(options, target, cases[-1], f"{many}, to the last", seed=2)
        report_corrections(options, target, cases[0], f"{many}, to the first", seed=3)
        assert target.call("GET", "/v1/closings/out-of-date")["periods"], "the corrections left no week out of date"
        target.report_peaks("so far")
        for path in READS_OF_ALL_YEARS:
            began = time.perf_counter()
            target.call("GET", path)
            print(f"  GET {path}: {time.perf_counter() - began:.1f} s")
        target.report_peaks("with those reads")
    finally:
        target.stop()


def measure_settle(options, folder, daily):
    run(options.cli, "generate", "--out", folder / "monthly", "--resources", options.resources, "--lses", options.lses)
    runs = {name: median_run(3, options.cli, "settle", case, "--out", folder / "results") for name, case in [("monthly", folder / "monthly"), ("daily", daily)]}
    for name, one in runs.items():
        print(f"  {name}: {one.wall:.2f} s, {one.cpu:.2f} s of CPU, {one.megabytes:.0f} MiB")
    print(f"    {runs['daily'].wall / runs['monthly'].wall:.2f} times the time, {runs['daily'].cpu / runs['monthly'].cpu:.2f} times the CPU")


def measure_stack(options, cases):
    with tempfile.TemporaryDirectory(prefix="capsettle-years-") as name:
        folder = Path(name)
        try:
            memory.servers("up", folder)
            measure_years(options, Stack(options, folder), cases)
            print("  peak MiB: " + ", ".join(f"{server} {memory.peak_mib((folder / server / 'pid').read_text().strip())}" for server in ["rabbitmq", "redis"]))
            print("  database on disk:", memory.servers("psql", folder, "-At", "-c", "select pg_size_pretty(pg_database_size('capsettle'))"))
        finally:
            memory.servers("down", folder)


def generate(options, folder):
    years = 2 if options.parts == ["settle"] else options.years
    size = ["--resources", options.resources, "--lses", options.lses]
    run(options.cli, "generate", "--out", folder, "--daily", "--years", years, "--delivery-year", f"{FIRST_YEAR}/{FIRST_YEAR + 1}", *size)
    return folder


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["settle", "serve", "stack"])
    parser.add_argument("--cli", type=lambda path: Path(path).resolve(), required=True)
    parser.add_argument("--cases", type=Path)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--resources", type=int, default=memory.RESOURCES)
    parser.add_argument("--lses", type=int, default=memory.LSES)
    parser.add_argument("--corrections", type=int, default=60)
    parser.add_argument("--limit", type=int, default=512, help="each program's memory limit, in MiB")
    options = parser.parse_args()
    if options.years < 2 or set(options.parts) - {"settle", "serve", "stack"}:
        parser.error("give at least two years, and only the parts settle, serve and stack")
    with tempfile.TemporaryDirectory(prefix="capsettle-years-") as name:
        folder = Path(name)
        cases = sorted((options.cases or generate(options, folder / "years")).iterdir())
        for part in options.parts:
            print(part, flush=True)
            if part == "settle":
                measure_settle(options, folder, cases[0])
            elif part == "serve":
                measure_years(options, Serve(options, folder), cases)
                print(f"  database on disk: {(folder / 'market.db').stat().st_size >> 20} MB")
            else:
                measure_stack(options, cases)


if __name__ == "__main__":
    main()
