using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class WhatIfCommand
{
    private static readonly Option<string> Changes = Flag(
            "--changes",
            "DIR",
            "A folder of tables like a case's. Each row is added, or stands in place of the row with the same key."
        ),
        Seller = Flag("--seller", "S", "Show only this seller's charges."),
        Lse = Flag("--lse", "L", "Show only this LSE's credits.");

    private static readonly Option<string[]> Set =
            new("--set")
            {
                HelpName = "TABLE:COLUMN=VALUE,...",
                Description =
                    "One whole row, such as class_ratings:elcc_class=wind,delivery_year=2026/2027,rating=0.3.",
            },
        Withdraw =
            new("--withdraw")
            {
                HelpName = "TABLE:COLUMN=VALUE,...",
                Description = "Takes back the row with this key, such as replacements:id=R1.",
            },
        Derate =
            new("--derate")
            {
                HelpName = "COLUMN=VALUE,...",
                Description =
                    "A lower ICAP on some days: resource, start, end, icap_mw and, where it is shared, seller.",
            };

    private static readonly Option<string[]> Emergency = new("--emergency")
    {
        HelpName = "COLUMN=VALUE,...",
        Description =
            "What a resource gives through an emergency: resource, mw, start, end, balancing_ratio and, if it is known, bonus_rate.",
    };

    public static Command Create() =>
        Asking(
            new Command(
                "what-if",
                "Show what changed facts would do to charges, credits and verdicts. Nothing is stored."
            )
            {
                Changes,
                Set,
                Withdraw,
                Derate,
                Emergency,
                Seller,
                Lse,
            },
            async (parsed, market) =>
            {
                var request = new WhatIfRequest
                {
                    Market = market.Name,
                    Seller = parsed.Text(Seller),
                    Lse = parsed.Text(Lse),
                };
                if (parsed.GetValue(Changes) is { } folder)
                {
                    var changes = Case.Read(new DiskPath(folder), ReadFlags.From(parsed), parsed.NewFindings());
                    await changes.CheckAloneAsync(market.Options.CancellationToken);
                    if (changes.IsRefused(parsed.InvocationConfiguration.Error))
                    {
                        return ExitStatus.BadInput;
                    }

                    request.Facts.Add(changes.Facts);
                }

                request.Facts.Add([
                    .. (parsed.GetValue(Set) ?? []).Select(row => FactOf(Set, row)),
                    .. (parsed.GetValue(Withdraw) ?? []).Select(row => FactOf(Withdraw, row)),
                ]);
                request.Derates.Add((parsed.GetValue(Derate) ?? []).Select(DerateOf));
                request.Emergencies.Add((parsed.GetValue(Emergency) ?? []).Select(EmergencyOf));
                return request.Facts.Count + request.Derates.Count + request.Emergencies.Count == 0
                    ? throw new UsageException(
                        "Give what is to change: --changes, --set, --withdraw, --derate or --emergency."
                    )
                    : parsed.Print(await market.Insight.WhatIfAsync(request, market.Options));
            }
        );

    private static Fact FactOf(Option flag, string text)
    {
        var (name, cells) = text.Split(':', 2) is [var first, var rest]
            ? (first.Trim(), rest)
            : throw new UsageException($"{flag.Name}: '{text}' is not TABLE:COLUMN=VALUE,COLUMN=VALUE.");
        var table = FactTable.Named(name)
            ?? throw new UsageException(
                $"{flag.Name}: table '{name}' was not found.{Hint(name, FactTable.All.Select(one => one.Name))}"
            );
        var row = table.NewRow();
        var values = Cells(flag, cells, [.. table.Columns.Select(column => column.Name)]);
        foreach (var column in table.Columns.Where(column => values.ContainsKey(column.Name)))
        {
            column.Set(
                row,
                !column.IsFlag || values[column.Name] is "true" or "false"
                    ? values[column.Name]
                    : throw new UsageException(
                        $"{flag.Name}: {column.Name} is true or false, not '{values[column.Name]}'."
                    )
            );
        }

        return new Fact(table.Wrap(row)) { Origin = "the command line", Withdrawn = flag == Withdraw };
    }

    private static Derate DerateOf(string text)
    {
        var values = Cells(Derate, text, ["resource", "seller", "start", "end", "icap_mw"]);
        return new Derate
        {
            Resource = Value("resource"),
            Seller = Value("seller"),
            Start = Value("start"),
            End = Value("end"),
            IcapMw = Value("icap_mw"),
        };

        string Value(string column) => values.GetValueOrDefault(column, "");
    }

    private static SupposedEmergency EmergencyOf(string text)
    {
        var values = Cells(Emergency, text, ["resource", "mw", "start", "end", "balancing_ratio", "bonus_rate"]);
        return new SupposedEmergency
        {
            Resource = Value("resource"),
            Mw = Value("mw"),
            Start = Value("start"),
            End = Value("end"),
            BalancingRatio = Value("balancing_ratio"),
            BonusRate = Value("bonus_rate"),
        };

        string Value(string column) => values.GetValueOrDefault(column, "");
    }

    private static Dictionary<string, string> Cells(Option flag, string text, string[] columns)
    {
        var values = new Dictionary<string, string>();
        foreach (var cell in text.Split(','))
        {
            var (column, value) = cell.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var right]
                ? (left, right)
                : throw new UsageException($"{flag.Name}: '{cell}' is not COLUMN=VALUE.");
            values[column] = columns.Contains(column)
                ? value
                : throw new UsageException(
                    $"{flag.Name}: column '{column}' was not found among {string.Join(", ", columns)}."
                );
        }

        return values;
    }

    private static string Hint(string name, IEnumerable<string> known) =>
        NearestName.Of(name, known) is { } nearest ? $" Did you mean {nearest}?" : "";
}
