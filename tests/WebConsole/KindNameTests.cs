using System.Text.RegularExpressions;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.WebConsole;

public class KindNameTests
{
    /// <summary>The console reads the kinds from the API. One that it named would be treated unlike a new one.</summary>
    [Fact]
    public void The_console_names_no_kind_of_line()
    {
        var files = Directory.GetFiles(Repo.File("gateway", "Console", "assets"), "*", SearchOption.AllDirectories);
        Assert.Contains(files, file => file.EndsWith("kinds.js", StringComparison.Ordinal));
        Assert.Empty(
            from file in files
            from kind in LineKinds.All
            where Regex.IsMatch(File.ReadAllText(file), $@"\b{kind.Name}\b", RegexOptions.IgnoreCase)
            select $"{Path.GetFileName(file)} names {kind.Name}"
        );
    }
}
