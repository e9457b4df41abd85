namespace Capsettle.Tests.Support;

/// <summary>A small case written in place. It starts with a year's parameters, a price of $200 everywhere, and one LSE.</summary>
public sealed class Scenario
{
    private readonly Dictionary<string, List<Dictionary<string, string>>> tables = [];
    private readonly int startYear;

    public Scenario(int startYear)
    {
        this.startYear = startYear;
        Add("years", $"delivery_year={Year} fpr=1.1");
        Add("prices", $"delivery_year={Year} auction=BRA lda=RTO price=200 cleared_mw=900");
        Add("obligations", $"lse=L1 zone=PECO {AllYear} ucap_mw=100");
    }

    public string Year => $"{startYear}/{startYear + 1}";

    public string AllYear => $"start={startYear}-06-01 end={startYear + 1}-05-31";

    /// <summary>Adds rows written as "column=value column=value". $year and $all stand for the delivery year and its days.</summary>
    public Scenario Add(string table, params string[] rows)
    {
        tables.TryAdd(table, []);
        tables[table].AddRange(rows.Select(Cells));
        return this;
    }

    /// <summary>Removes the rows that have these values.</summary>
    public Scenario Drop(string table, string match = "")
    {
        Assert.NotEqual(0, tables[table].RemoveAll(row => Matches(row, match)));
        return this;
    }

    public Scenario Change(string table, string match, string values)
    {
        var rows = tables[table].FindAll(row => Matches(row, match));
        Assert.NotEmpty(rows);
        rows.ForEach(row => Cells(values).ToList().ForEach(cell => row[cell.Key] = cell.Value));
        return this;
    }

    /// <summary>A resource in PECO that one seller owns all year, with its factor posted.</summary>
    public Scenario Unit(
        string id,
        decimal icap,
        decimal cleared,
        string type = "variable",
        decimal? factor = 1,
        string seller = "S1",
        string lda = "PECO"
    )
    {
        Add("resources", $"resource={id} type={type} lda={lda}").Owner(id, seller, icap, cleared);
        return factor is null
            ? this
            : Add(
                "accreditation",
                $"resource={id} delivery_year=$year ucap_factor={factor}",
                $"resource={id} delivery_year=$year stage=bra ucap_factor={factor}"
            );
    }

    public Scenario Owner(string id, string seller, decimal icap, decimal cleared)
    {
        Add("capacity", $"resource={id} seller={seller} $all icap_mw={icap}");
        return cleared == 0
            ? this
            : Add(
                "commitments",
                $"id={id}-{seller} resource={id} seller={seller} delivery_year=$year auction=BRA ucap_mw={cleared}"
            );
    }

    public Scenario Tested(string id, decimal summer, decimal winter) =>
        Add(
            "rating_tests",
            $"resource={id} date={startYear}-07-15 tested_mw={summer}",
            $"resource={id} date={startYear + 1}-01-15 tested_mw={winter}"
        );

    /// <summary>Splits a resource's capacity rows around some days, which get another ICAP, or no row at all.</summary>
    public Scenario Derate(string id, string start, string end, decimal? icap, string seller = "S1")
    {
        var whole = tables["capacity"]
            .Single(row =>
                Matches(row, $"resource={id} seller={seller}")
                && string.CompareOrdinal(row["start"], start) <= 0
                && string.CompareOrdinal(end, row["end"]) <= 0
            );
        tables["capacity"].Remove(whole);
        Keep(whole["start"], Shift(start, -1), whole["icap_mw"]);
        Keep(start, end, icap?.ToString());
        Keep(Shift(end, 1), whole["end"], whole["icap_mw"]);
        return this;

        static string Shift(string day, int days) => DateOnly.Parse(day).AddDays(days).ToString("O");

        void Keep(string from, string to, string? mw)
        {
            if (mw is not null && string.CompareOrdinal(from, to) <= 0)
            {
                tables["capacity"]
                    .Add(
                        new(whole)
                        {
                            ["start"] = from,
                            ["end"] = to,
                            ["icap_mw"] = mw,
                        }
                    );
            }
        }
    }

    public void WriteTo(string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var (name, rows) in tables.Where(table => table.Value.Count > 0))
        {
            var columns = rows.SelectMany(row => row.Keys).Distinct().ToList();
            File.WriteAllLines(
                Path.Combine(folder, $"{name}.csv"),
                [
                    string.Join(',', columns),
                    .. rows.Select(row => string.Join(',', columns.Select(column => row.GetValueOrDefault(column)))),
                ]
            );
        }
    }

    /// <summary>Settles it, and holds the run to an exit status.</summary>
    public async Task<Run> Settle(int status = 0, params string[] flags)
    {
        using var scratch = new Scratch();
        WriteTo(scratch.Path);
        var run = await Run.Settle(scratch.Path, flags);
        Assert.True(run.Status == status, $"Status {run.Status}, not {status}.\n{run.Errors}{run.Output}");
        return run;
    }

    /// <summary>Settles it without a gap, and gives the rules that its requests broke.</summary>
    public async Task<string> Reasons() => string.Join(' ', (await Settle()).Show("rejected", "reason"));

    private bool Matches(Dictionary<string, string> row, string match) =>
        Cells(match).All(cell => row.GetValueOrDefault(cell.Key, "") == cell.Value);

    private Dictionary<string, string> Cells(string row)
    {
        var cells = new Dictionary<string, string>();
        foreach (
            var cell in row.Replace("$year", Year)
                .Replace("$all", AllYear)
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(cell => cell.Split('=', 2))
        )
        {
            cells[cell[0]] = cell[1];
        }

        return cells;
    }
}
