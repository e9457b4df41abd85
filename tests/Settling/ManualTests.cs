using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

/// <summary>The manual's pages on files and rules keep up with the code.</summary>
public class ManualTests
{
    private static readonly string[] Files = File.ReadAllLines(Repo.File("docs", "files.md"));
    private static readonly string Rules =
        File.ReadAllText(Repo.File("docs", "rules.md")) + File.ReadAllText(Repo.File("docs", "whole-bill.md"));

    public static TheoryData<string> Tables => [.. FactTable.All.Select(table => table.Name)];

    [Theory]
    [MemberData(nameof(Tables))]
    public void Every_table_has_a_row_that_names_its_columns_and_which_are_keys_or_optional(string name)
    {
        var columns = FactTable
            .Named(name)!
            .Columns.Select(column =>
                column.Rule switch
                {
                    { Key: true, Optional: true } => $"***{column.Name}***",
                    { Key: true } => $"**{column.Name}**",
                    { Optional: true } => $"*{column.Name}*",
                    _ => column.Name,
                }
            );
        Assert.Single(Files, line =>
            line.StartsWith($"| `{name}` | {string.Join(", ", columns)} |", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Every_file_that_is_written_is_listed_with_its_columns()
    {
        var folder = WorkedCase.Folder("option-location");
        var settled = await Emergencies.Storms.OneShortOneLong().Settle();
        Assert.All(settled.Files.Concat((await Run.Writing("compare", folder)).Files), file =>
            Assert.Contains(Files, line =>
                line.StartsWith(
                    $"| `{file.Key}` | {file.Value.Split('\n')[0].Replace(",", ", ")} |",
                    StringComparison.Ordinal
                )
            )
        );
    }

    [Fact]
    public void The_rules_name_every_option_and_charge_and_link_to_code_that_exists()
    {
        Assert.All(
            Enum.GetValues<RuleOption>().Select(Terms.Name).Concat(Enum.GetValues<Charge>().Select(Terms.Name)),
            name => Assert.Contains($"`{name}`", Rules)
        );
        var links = Regex.Matches(Rules, @"\]\(\.\./([^)]+)\)").Select(link => link.Groups[1].Value).ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Path.Exists(Repo.File(link)), link));
    }
}
