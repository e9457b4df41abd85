using System.Reflection;
using System.Text.RegularExpressions;
using Capsettle.Elcc.Engine;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Elcc;

public sealed partial class ScheduleTableTests
{
    [Fact]
    public void The_code_and_the_tests_that_the_manual_names_exist()
    {
        const BindingFlags Any =
            BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;
        var types = typeof(Study).Assembly.GetTypes().Concat(GetType().Assembly.GetTypes()).ToLookup(type => type.Name);
        var names = Member().Matches(File.ReadAllText(Repo.File("docs", "elcc-schedule.md")));

        Assert.NotEmpty(names);
        Assert.Empty(
            names
                .Where(name =>
                    !types[name.Groups[1].Value].Any(type => type.GetMember(name.Groups[2].Value, Any).Length > 0)
                )
                .Select(name => name.Value)
        );
    }

    [GeneratedRegex(@"`(\w+)\.(\w+)`")]
    private static partial Regex Member();
}
