"""What the benchmarks share."""
import argparse
import http.client
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlparse

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Process:
    wall: float
    cpu: float
    megabytes: float
    printed: bytes


class Gateway:
    """The JSON API of the stack whose settings `scripts/stack up` printed."""

    def __init__(self) -> None:
        self.connection = http.client.HTTPConnection(urlparse(os.environ["CAPSETTLE_SERVER"]).netloc)

    def call(self, method: str, path: str, body: object = None) -> dict:
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {os.environ['CAPSETTLE_API_KEY']}"}
        self.connection.request(method, path, None if body is None else json.dumps(body), headers)
        reply = self.connection.getresponse()
        text = reply.read()
        assert reply.status == 200, text
        return json.loads(text)


def parser(description: str) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("--cli", required=True, help="a published capsettle")
    arguments.add_argument("--shared", type=Path, default=ROOT.parent / "shared", help="the reference data")
    arguments.add_argument("--repeats", type=int, default=5)
    return arguments


def run(*command: object) -> Process:
    """One whole process, start to exit."""
    began = time.perf_counter()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE)
    with child.stdout:
        printed = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{command} ended with status {os.waitstatus_to_exitcode(status)}")
    return Process(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, printed)


def median_run(repeats: int, *command: object) -> Process:
    return sorted((run(*command) for _ in range(repeats)), key=lambda one: one.wall)[repeats // 2]


def yardstick_seconds(shared: Path, trials: int) -> float:
    printed = subprocess.check_output([sys.executable, shared / "tools/yardstick.py", shared / "studies/pjm", str(trials)])
    return json.loads(printed)["cpu_seconds"]


def count_facts(case: Path) -> int:
    return sum(len(table.read_bytes().splitlines()) - 1 for table in case.glob("*.csv"))


def print_memory() -> None:
    """Of each host of that stack."""
    for pid in sorted((ROOT / ".stack/run").glob("*.pid")):
        status = dict(line.split(":") for line in Path(f"/proc/{pid.read_text().strip()}/status").read_text().splitlines())
        print(f"  {pid.stem}: {int(status['VmRSS'].split()[0]) / 1024:.0f} MB now, {int(status['VmHWM'].split()[0]) / 1024:.0f} MB at most")
