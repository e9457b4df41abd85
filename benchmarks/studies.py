"""Variants of the PJM study for the ELCC benchmarks. Everything that they add to it is made up."""
import csv
import json
import math
import random
import shutil
from collections import defaultdict
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
# Yearly growth in MW, which takes solar to about four times its size.
GROWTH = {"solar": (13_794, 4_000), "onshore_wind": (10_538, 1_000), "storage_4h": (450, 1_200), "storage_10h": (5_183, 100)}
SCENARIOS, HISTORY_YEARS = 416, 12
# The share of each class that a day at -20 degrees takes out, beyond its usual outages.
COLD_LOSS = {"nuclear": 0.02, "coal": 0.15, "steam": 0.2, "combined_cycle": 0.25, "turbine": 0.35}


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def write(path, header, rows):
    with path.open("w") as file:
        file.write(",".join(header) + "\n")
        file.writelines(",".join(map(str, row)) + "\n" for row in rows)


def copy_of(study, folder):
    shutil.copytree(study, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    return folder


def with_forecast(study, folder):
    rows = [(name, f"{2027 + i}/{2028 + i}", mw + yearly * (i + 1)) for name, (mw, yearly) in GROWTH.items() for i in range(10)]
    write(copy_of(study, folder) / "forecast.csv", ["class", "delivery_year", "nameplate_mw"], rows)
    return folder


def with_ten_times_the_units(study, folder):
    units = rows_of(study / "units.csv")
    copies = ({**unit, "unit": f"{unit['unit']}-{copy}"}.values() for unit in units for copy in range(10))
    write(copy_of(study, folder) / "units.csv", units[0], copies)
    return folder


def with_temperature_rates(study, folder):
    """Every class fails at its usual rate in mild weather, at four times that in the cold, and at half as much again in the heat."""
    times = [row["time"] for row in rows_of(study / "load.csv")]
    daily = weather(random.Random(1), len(times) // 24 + 1)
    write(copy_of(study, folder) / "temperatures.csv", ["time", "celsius"], ((time, f"{hourly(daily, hour):.1f}") for hour, time in enumerate(times)))
    rates = {unit["class"]: float(unit["forced_outage_rate"]) for unit in rows_of(study / "units.csv")}
    points = [(name, celsius, round(times_usual * rate, 4)) for name, rate in rates.items() for celsius, times_usual in [(-20, 4), (-5, 1), (30, 1), (38, 1.5)]]
    write(folder / "outage_curves.csv", ["class", "celsius", "forced_outage_rate"], points)
    return folder


def seller_in(study, folder):
    """A case in which one seller owns 50 of the study's units, taken evenly through its list, and commits 75% of each."""
    units = rows_of(study / "units.csv")
    owned = [(unit["unit"], float(unit["mw"])) for unit in units[:: len(units) // 50][:50]]
    year, days = "2027/2028", ("2027-06-01", "2028-05-31")
    folder.mkdir()
    write(folder / "years.csv", ["delivery_year", "fpr"], [(year, 0.926)])
    write(folder / "prices.csv", ["delivery_year", "auction", "lda", "price", "cleared_mw"], [(year, "BRA", "RTO", 330, 135_000)])
    write(folder / "lda_parameters.csv", ["delivery_year", "lda", "net_cone_icap"], [(year, "RTO", 240)])
    write(folder / "resources.csv", ["resource", "type", "lda"], ((name, "unlimited", "PECO") for name, _ in owned))
    write(folder / "accreditation.csv", ["resource", "delivery_year", "ucap_factor"], ((name, year, 0.75) for name, _ in owned))
    write(folder / "capacity.csv", ["resource", "seller", "start", "end", "icap_mw"], ((name, "S", *days, mw) for name, mw in owned))
    cleared = ((name, name, "S", year, "BRA", math.floor(7.5 * mw) / 10) for name, mw in owned if mw >= 1)
    write(folder / "commitments.csv", ["id", "resource", "seller", "delivery_year", "auction", "ucap_mw"], cleared)
    return folder


def weather(draws, days):
    """Daily mean temperatures from 1 June, with spells that last and are wider in winter."""
    means, spell = [], 0
    for day in range(days):
        season = math.cos(2 * math.pi * (day - 50) / 365.25)
        spell = 0.7 * spell + draws.gauss(0, 2.7 - season)
        means.append(12 + 13 * season + spell)
    return means


def hourly(daily, hour):
    return daily[hour // 24] + 4 * math.cos(2 * math.pi * (hour % 24 - 15) / 24)


def hours_of(first_year, years):
    first, end = (datetime(year, 6, 1, tzinfo=EASTERN).astimezone(timezone.utc) for year in (first_year, first_year + years))
    return [first + timedelta(hours=hour) for hour in range((end - first) // timedelta(hours=1))]


def bins_of(first_year, daily, days):
    for day in range(days):
        date = datetime(first_year, 6, 1).date() + timedelta(days=day)
        is_summer = 5 <= date.month <= 10
        step = math.floor(daily[day] / 2.5)
        yield date, f"summer{min(max(step, 4), 11)}" if is_summer else f"winter{min(max(step, -4), 5)}"


def at_full_shape(study, folder):
    """416 scenarios of one year's load, 12 years of history and 20 classes, on the PJM study's units."""
    draws = random.Random(1)
    folder.mkdir()
    settings = {"sampling": "days", "method": "marginal", "dispatch": "longest_first", "load_error": 0.012, "adjustment": "risk"}
    (folder / "study.json").write_text(json.dumps(settings))

    # Ten classes of units, five of variable resources, four of storage and one of demand response.
    units = [{**unit, "class": f"{unit['class']}_{i % 2}"} for i, unit in enumerate(rows_of(study / "units.csv"))]
    classes = sorted({unit["class"] for unit in units})
    profiles = ["wind_0", "wind_1", "wind_2", "solar_0", "solar_1"]
    write(folder / "units.csv", units[0], (unit.values() for unit in units))
    write(folder / "variable.csv", ["resource", "class", "nameplate_mw", "profile"], ((name, name, 5000, name) for name in profiles))
    stores = ((f"storage_{hours}h", f"storage_{hours}h", 1500, 1500 * hours, 0.85, 0.05, 48) for hours in (4, 6, 8, 10))
    write(folder / "storage.csv", ["resource", "class", "mw", "mwh", "efficiency", "eford", "mttr_hours"], stores)
    write(folder / "demand_response.csv", ["resource", "class", "mw", "hours"], [("demand", "demand", 8000, "6-21")])
    class_mw = defaultdict(float)
    for unit in units:
        class_mw[unit["class"]] += float(unit["mw"])
    spells = [("2027-10-01", "2027-11-15"), ("2028-03-15", "2028-05-15")]
    write(folder / "maintenance.csv", ["class", "start", "end", "mw"], ((name, *spell, round(0.2 * mw)) for name, mw in class_mw.items() for spell in spells))

    days = write_history(folder, draws, classes, profiles)
    days += write_scenarios(folder, draws)
    write(folder / "days.csv", ["date", "bin", "year"], days)
    return folder


def write_history(folder, draws, classes, profiles):
    """Returns the history's rows of days.csv."""
    hours = hours_of(2012, HISTORY_YEARS)
    daily = weather(draws, len(hours) // 24)
    severity = [draws.lognormvariate(0, 0.4) for _ in daily]
    windiness = [draws.random() for _ in daily]

    def shares(hour):
        cold = max(0, -hourly(daily, hour) / 20) * severity[hour // 24]
        return (f"{max(0, 0.96 - cold * COLD_LOSS[name[:-2]] - 0.03 * draws.random()):.3f}" for name in classes)

    def outputs(hour):
        sun = max(0, math.cos(math.pi * (hour % 24 - 13) / 13))
        return (f"{(windiness[hour // 24] if name.startswith('wind') else sun) * draws.uniform(0.5, 0.8):.3f}" for name in profiles)

    write(folder / "availability.csv", ["time", *classes], ((f"{time:%FT%TZ}", *shares(hour)) for hour, time in enumerate(hours)))
    write(folder / "profiles.csv", ["time", *profiles], ((f"{time:%FT%TZ}", *outputs(hour)) for hour, time in enumerate(hours)))
    return [(date, name, "") for date, name in bins_of(2012, daily, len(daily))]


def write_scenarios(folder, draws):
    """Returns the scenarios' rows of days.csv."""
    hours = hours_of(2027, 1)
    scenarios = {f"s{i:03}": weather(draws, len(hours) // 24) for i in range(SCENARIOS)}

    def load_mw(daily, hour):
        celsius = hourly(daily, hour)
        return round(85_000 + 10_000 * math.sin(math.pi * (hour % 24) / 24) + 4000 * max(0, celsius - 18) + 1800 * max(0, 12 - celsius))

    rows = ((f"{time:%FT%TZ}", *(load_mw(daily, hour) for daily in scenarios.values())) for hour, time in enumerate(hours))
    write(folder / "load.csv", ["time", *scenarios], rows)
    return [(date, name, label) for label, daily in scenarios.items() for date, name in bins_of(2027, daily, len(daily))]
