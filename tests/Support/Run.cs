using Capsettle.Cli;
using nietras.SeparatedValues;

namespace Capsettle.Tests.Support;

/// <summary>One run of the command line, with the files that it wrote.</summary>
public sealed record Run(int Status, string Output, string Errors, IReadOnlyDictionary<string, string> Files)
{
    public static async Task<Run> Of(params string[] args)
    {
        using var stdout = new StringWriter();
        using var stderr = new StringWriter();
        var status = await Program.RunAsync(args, stdout, stderr, TestContext.Current.CancellationToken);
        return new Run(status, stdout.ToString(), stderr.ToString(), new Dictionary<string, string>());
    }

    /// <summary>Runs a command with an --out of its own.</summary>
    public static async Task<Run> Writing(params string[] args)
    {
        using var scratch = new Scratch();
        var run = await Of([.. args, "--out", scratch["out"]]);
        return run with
        {
            Files = Directory
                .GetFiles(scratch.Path, "*", SearchOption.AllDirectories)
                .Order()
                .ToDictionary(file => Path.GetFileName(file), File.ReadAllText),
        };
    }

    public static Task<Run> Settle(string folder, params string[] flags) => Writing(["settle", folder, .. flags]);

    public static List<Dictionary<string, string>> Parse(string csv)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(csv);
        return [.. reader.Enumerate(row => reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary())];
    }

    public List<Dictionary<string, string>> Rows(string table) =>
        Parse(
            Files.TryGetValue($"{table}.csv", out var csv)
                ? csv
                : throw new InvalidOperationException($"No {table}.csv. Status {Status}: {Errors}")
        );

    /// <summary>Some columns of each row, joined by spaces.</summary>
    public string[] Show(string table, string columns, Func<Dictionary<string, string>, bool>? where = null) =>
        [
            .. Rows(table)
                .Where(where ?? (_ => true))
                .Select(row =>
                    string.Join(' ', columns.Split(' ').Select(column => Plain(row[column])).Where(cell => cell != ""))
                ),
        ];

    /// <summary>The charge lines of a day, as "charge seller resource basis mw rate amount".</summary>
    public string[] On(string day) =>
        Show("charges", "charge seller resource zone product basis mw rate amount", row => row["date"] == day);

    public string[] Gaps => Show("gaps", "subject missing start end");

    private static string Plain(string cell) =>
        cell.Length > 7 && cell[^7] == '.' ? cell.TrimEnd('0').TrimEnd('.') : cell;
}
