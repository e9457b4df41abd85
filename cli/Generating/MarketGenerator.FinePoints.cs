using Capsettle.Market;

namespace Capsettle.Cli.Generating;

/// <summary>The tables that few markets need. They are drawn after the rest, so a seed gives the same market beneath them.</summary>
internal sealed partial class MarketGenerator
{
    /// <summary>Adds a choice of rules, combination resources, retests, meter data, and requests that are early, retroactive or imports.</summary>
    public MarketGenerator WithFinePoints()
    {
        AddColumns("accreditation", "mfo_mw");
        AddColumns("replacements", "early_reason");
        AddColumns("registrations", "affiliates");
        AddColumns("load_tests", "start_time,requested,elected");
        string[] headers =
        [
            $"rules:delivery_year,rules,{string.Join(',', Enum.GetValues<RuleOption>().Select(Terms.Name))}",
            "ldas:lda,parent",
            "holidays:date",
            "schedule:delivery_year,factor_locked,third_auction",
            "import_capability:delivery_year,lda,ucap_mw",
            "intervals:resource,date,actual_mw",
            "unit_transfers:id,resource,from_seller,to_seller,icap_mw,start,end,submitted",
            "frr_updates:id,resource,seller,frr_mw,start,end,submitted",
            "departed_sites:replacement,site",
            "components:resource,delivery_year,type,elcc_class,nameplate_mw,eford",
            "net_ratings:resource,delivery_year,summer_mw,winter_mw",
            "variable_output:resource,delivery_year,season,mw",
            "hourly_output:resource,time,mw",
            "meter_readings:site,time,metered_mw,comparison_mw",
            "sites:site,delivery_year,registration,method,peak_load_mw,winter_peak_load_mw,weather_factor,loss_factor",
        ];
        Array.ForEach(headers, header => Tables[header.Split(':')[0]] = [header.Split(':')[1]]);

        var assessed = year.FirstDay.AddDays(random.Next(300));
        AddRulebook(assessed);
        for (var i = 1; i <= 1 + (resources / 40); i++)
        {
            AddCombination($"H{i:D5}");
        }

        var neighbours = units.ToLookup(unit => unit.Seller);
        units
            .FindAll(unit => unit.Type.IsGenerator)
            .ForEach(unit => AddFilings(unit, Pick([.. neighbours[unit.Seller]]), assessed));
        foreach (var unit in units.DistinctBy(unit => unit.Id))
        {
            Add("intervals", unit.Id, assessed, Part(unit.Icap, 50, 200));
            if (unit.Type.IsTested && Strikes())
            {
                Add("net_ratings", unit.Id, year, Part(unit.Icap, 70, 100), Part(unit.Icap, 60, 110));
            }
            else if (unit.Type == ResourceType.Demand)
            {
                AddRetests(unit);
            }
        }

        return this;
    }

    private void AddColumns(string table, string columns) =>
        Tables[table] = [
            $"{Tables[table][0]},{columns}",
            .. Tables[table].Skip(1).Select(line => line + new string(',', columns.Split(',').Length)),
        ];

    private void AddRulebook(DateOnly assessed)
    {
        Add(
            "rules",
            [
                Pick([null, year.ToString()]),
                "manual18",
                .. Enum.GetValues<RuleOption>().Select(_ => Pick(["", "", "", "tariff"])),
            ]
        );
        Add("ldas", Pick(["DOM", "AEP", "BGE"]), Pick(["WEST", "EMAAC"]));
        Add("holidays", assessed.AddDays(random.Next(1, 5)));
        Add(
            "schedule",
            year,
            year.FirstDay.AddDays(-random.Next(150, 200)),
            year.FirstDay.AddDays(-random.Next(80, 100))
        );
        Array.ForEach([.. Zones, "MAAC"], lda => Add("import_capability", year, lda, Between(0, 25)));
    }

    private void AddCombination(string id)
    {
        var icap = Between(50, 200);
        var zone = Pick(Zones);
        Add("resources", id, ResourceType.Combination.Name(), zone, "");
        Add("accreditation", id, year, "final", null, null, null, icap);
        Add("components", id, year, "variable", Pick(["wind", "solar"]), icap, null);
        Add("components", id, year, "limited_duration", "storage", Part(icap, 40, 60), Between(1, 12) / 100);
        AddOwner(new Unit(id, ResourceType.Combination, zone, Seller(), icap, 0.35m));
        AddGeneratorTests(id, icap / 2);
        Add("variable_output", id, year, "winter", Part(icap, 0, 10));
        for (var hour = 8; hour < 16; hour++)
        {
            Add("hourly_output", id, $"{year.FirstDay:O}T{hour:D2}:00", Part(icap, 0, 40));
        }
    }

    private void AddFilings(Unit unit, Unit other, DateOnly assessed)
    {
        var days = Pick([SomeDays(), new DateSpan(assessed, assessed.AddDays(30))]);
        var mw = Part(unit.Icap * unit.Factor, 1, 10);
        var submitted = days.Start.AddDays(random.Next(-4, 7));
        switch (Strikes(2) ? random.Next(5) : -1)
        {
            case 0:
                Add(
                    "unit_transfers",
                    NextId("unit_transfers"),
                    unit.Id,
                    unit.Seller,
                    Seller() + "-C",
                    Part(unit.Icap, 1, 20),
                    days.Start,
                    days.End,
                    submitted
                );
                break;
            case 1:
                Add(
                    "frr_updates",
                    NextId("frr_updates"),
                    unit.Id,
                    unit.Seller,
                    Part(unit.Icap, 0, 30),
                    days.Start,
                    days.End,
                    submitted
                );
                break;
            case 2:
                Add(
                    "replacements",
                    NextId("replacements"),
                    unit.Seller,
                    unit.Id,
                    "resource",
                    other.Id,
                    mw,
                    days.Start,
                    days.End,
                    submitted,
                    ""
                );
                break;
            case 3:
                AddBought(unit, "RTO", mw, days, days.Start.AddDays(-1), "");
                break;
            case 4:
                AddBought(
                    unit,
                    unit.Zone,
                    mw,
                    days,
                    year.FirstDay.AddDays(-random.Next(60, 220)),
                    Pick(["", "", "delay", "external_sale"])
                );
                break;
        }
    }

    private string AddBought(Unit unit, string lda, decimal mw, DateSpan days, DateOnly submitted, string reason)
    {
        var bid = NextId("buy_bids");
        var request = NextId("replacements");
        Add("buy_bids", bid, unit.Seller, year, lda, mw);
        Add("replacements", request, unit.Seller, unit.Id, "buy_bid", bid, mw, days.Start, days.End, submitted, reason);
        return request;
    }

    /// <summary>First tests are over by the end of September, so these are all retests.</summary>
    private void AddRetests(Unit unit)
    {
        var day = year.FirstDay.AddDays(random.Next(122, 160));
        var site = $"{unit.Id}-site";
        var load = Part(unit.Icap, 40, 60);
        Add("registrations", $"{unit.Id}-4", unit.Id, year, Part(unit.Icap, 5, 10), "false", Pick(["", unit.Seller]));
        Add("load_tests", $"{unit.Id}-4", year.FirstDay, Part(unit.Icap, 0, 10), null, null, null);
        Add(
            "load_tests",
            $"{unit.Id}-4",
            day,
            Part(unit.Icap, 0, 10),
            null,
            year.FirstDay.AddDays(random.Next(60)),
            Pick([null, day.AddDays(-3).ToText()])
        );
        Add("load_tests", $"{unit.Id}-1", day, null, "14:00", day.AddDays(-random.Next(30, 120)), null);
        Add(
            "sites",
            site,
            year,
            $"{unit.Id}-1",
            Pick(["firm_service_level", "guaranteed_load_drop"]),
            load,
            load,
            1.02m,
            1.05m
        );
        Array.ForEach([14, 15], hour =>
            Add("meter_readings", site, $"{day:O}T{hour}:00", Part(load, 0, 60), Part(load, 80, 110))
        );
        if (Strikes())
        {
            Add(
                "departed_sites",
                AddBought(
                    unit,
                    unit.Zone,
                    Part(unit.Icap, 1, 5),
                    year.Days,
                    year.FirstDay.AddYears(-1),
                    "departed_load"
                ),
                Pick([site, $"{unit.Id}-2"])
            );
        }
    }
}
