#!/usr/bin/env python3
"""Measures the peak resident memory of each program of a deployment, for a market some times the size of PJM's.

usage: memory.py --cli CAPSETTLE [--times N] [--limit MIB]

CAPSETTLE is a published build. It loads a delivery year and closes four weeks and a month, with telemetry on.
--limit gives each program the heap that it would have in a container with that memory limit.
"""
import argparse
import http.server
import os
import subprocess
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SERVICES = ["commitments", "testing", "elcc", "charges", "allocation"]
PROGRAMS = [*SERVICES, "gateway"]
RESOURCES, LSES = 3870, 300
PERIODS = ["2026-W27", "2026-W28", "2026-W29", "2026-W30", "2026-07"]


class Collector(http.server.BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.end_headers()

    def log_message(self, *_):
        pass


def run(*command, **options):
    return subprocess.run([str(part) for part in command], check=True, stdout=subprocess.PIPE, text=True, **options).stdout.strip()


def servers(*args, **options):
    return run(ROOT / "scripts/servers", *args, **options)


def peak_mib(pid):
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) // 1024


def await_healthy(process, address):
    while process.poll() is None:
        try:
            return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{address}/healthz/all").close()
        except OSError:
            time.sleep(0.05)
    raise SystemExit(f"{process.args[0]} has ended.")


def prepare(options, folder):
    """Makes the database, and returns each program's settings."""
    servers("psql", folder, "-c", "create database capsettle")
    servers("psql", folder, "-d", "capsettle", input="".join(f"set capsettle.{name}_password = 'unused';" for name in SERVICES) + (ROOT / "deploy/roles.sql").read_text())
    for name in PROGRAMS:
        servers("port", folder, f"{name.upper()}_PORT")
    port = dict(line.lower().split("_port=") for line in (folder / "ports").read_text().split())
    address = {name: f"127.0.0.1:{number}" for name, number in port.items()}
    collector = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Collector)
    threading.Thread(target=collector.serve_forever, daemon=True).start()
    shared = os.environ | {f"CAPSETTLE_PEER_{name.upper()}": address[name] for name in SERVICES} | {
        "CAPSETTLE_RABBITMQ": f"amqp://guest:guest@{address['rabbitmq']}/",
        "CAPSETTLE_REDIS": address["redis"],
        "OTEL_EXPORTER_OTLP_ENDPOINT": f"http://127.0.0.1:{collector.server_port}",
        "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf",
    } | ({"DOTNET_GCHeapHardLimit": f"{(options.limit << 20) * 3 // 4:x}"} if options.limit else {})
    return {
        name: shared | {"CAPSETTLE_LISTEN": address[name], "CAPSETTLE_POSTGRES": f"Host=127.0.0.1;Port={port['postgres']};Database=capsettle;Username={name}"}
        for name in PROGRAMS
    }


def start(options, settings, processes):
    """Fills in processes, so that the caller can end them whatever happens. Returns the gateway's address."""
    for name in PROGRAMS:
        processes[name] = subprocess.Popen([options.cli.parent / f"Capsettle.{name.title()}"], env=settings[name])
    for name in PROGRAMS:
        await_healthy(processes[name], settings[name]["CAPSETTLE_LISTEN"])
    return settings["gateway"]["CAPSETTLE_LISTEN"]


def measure(options, folder, processes):
    gateway = start(options, prepare(options, folder), processes)
    empty = {name: peak_mib(process.pid) for name, process in processes.items()}
    print(run(options.cli, "generate", "--out", folder / "case", "--resources", RESOURCES * options.times, "--lses", LSES * options.times))
    for command in [["load", folder / "case"], *(["close", period, "--early"] for period in PERIODS)]:
        print(run(options.cli, *command, "--server", f"http://{gateway}"))
    print(f"{'MiB':12}{'empty':>8}{'peak':>8}")
    for name, process in processes.items():
        print(f"{name:12}{empty[name]:8}{peak_mib(process.pid):8}")
    for name in ["rabbitmq", "redis"]:
        print(f"{name:20}{peak_mib((folder / name / 'pid').read_text().strip()):8}")
    print("database on disk:", servers("psql", folder, "-At", "-c", "select pg_size_pretty(pg_database_size('capsettle'))"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cli", type=lambda path: Path(path).resolve(), required=True)
    parser.add_argument("--times", type=int, default=1)
    parser.add_argument("--limit", type=int)
    options, processes = parser.parse_args(), {}
    with tempfile.TemporaryDirectory(prefix="capsettle-memory-") as name:
        try:
            servers("up", name)
            measure(options, Path(name), processes)
        finally:
            for process in processes.values():
                process.kill()
                process.wait()
            servers("down", name)


if __name__ == "__main__":
    main()
