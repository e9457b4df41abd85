using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Capsettle.Cli;
using Capsettle.Cli.Help;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Docs;

/// <summary>What the help and the manual show must work.</summary>
public class CommandTests
{
    private static readonly string[] Pages = [Repo.File("README.md"), .. Directory.GetFiles(Repo.File("docs"), "*.md")];

    public static IEnumerable<Command> Under(Command command) => command.Subcommands.SelectMany(Under).Prepend(command);

    [Fact]
    public async Task Every_command_has_help_with_an_example_that_parses()
    {
        foreach (var command in Under(Program.Commands))
        {
            var help = await Run.Of([.. ExamplesHelp.PathOf(command).Split(' ')[1..], "--help"]);
            Assert.True(
                help.Status == 0 && Regex.IsMatch(help.Output, @"Examples:\s+capsettle "),
                $"{ExamplesHelp.PathOf(command)} has no example."
            );
            Assert.All(ExamplesHelp.Of(command), AssertParses);
        }
    }

    [Fact]
    public void Every_command_in_the_manual_parses()
    {
        var commands = Pages
            .SelectMany(Scripts)
            .SelectMany(script => script.Split('\n'))
            .Where(line => line.StartsWith("capsettle ", StringComparison.Ordinal))
            .ToList();
        Assert.NotEmpty(commands);
        Assert.All(commands, AssertParses);
    }

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file() =>
        Assert.All(
            from page in Pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http|#)([^)#]+)")
            select Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value),
            target => Assert.True(Path.Exists(target), target)
        );

    [Fact]
    public async Task The_tutorial_runs_in_an_empty_folder_and_prints_the_amounts_that_it_names()
    {
        var page = Repo.File("docs", "tutorial.md");
        var output = await ShellAsync(string.Concat(Scripts(page)));
        Assert.All(Regex.Matches(File.ReadAllText(page), @"\*\*(\$[\d,.]+)\*\*"), amount =>
            Assert.Contains(amount.Groups[1].Value, output)
        );
    }

    [Fact]
    public async Task The_manuals_commands_on_the_examples_run()
    {
        // Those that need nothing but the examples, and end by themselves.
        var commands = Pages
            .Where(page => !page.EndsWith("tutorial.md", StringComparison.Ordinal))
            .SelectMany(Scripts)
            .SelectMany(script => script.Split('\n'))
            .Where(line =>
                Regex.IsMatch(line, @"^capsettle (?!serve|load|studies)[a-z-]+ examples/")
                && !Regex.IsMatch(line, @"--server|\.csv")
            )
            .Distinct()
            .ToList();
        Assert.NotEmpty(commands);
        await ShellAsync(string.Join('\n', commands.Prepend("capsettle example examples")));
    }

    [Fact]
    public async Task Bash_completes_commands_and_flags() =>
        Assert.Equal(
            "statements status\n--with-gaps\n",
            await ShellAsync(
                """
                eval "$(capsettle completion bash)"
                COMP_LINE='capsettle stat' COMP_POINT=14 _capsettle capsettle stat; echo "${COMPREPLY[@]}"
                COMP_LINE='capsettle close 2026-07 --wi' COMP_POINT=28 _capsettle capsettle --wi; echo "${COMPREPLY[@]}"
                """
            )
        );

    private static IEnumerable<string> Scripts(string page) =>
        Regex
            .Matches(File.ReadAllText(page), "```sh\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value.Replace("\\\n", ""));

    private static void AssertParses(string line)
    {
        var words = CommandLineParser.SplitCommandLine(Regex.Split(line, @" +(#|&|\||>)")[0]).Skip(1).ToArray();
        Assert.Empty(Program.Commands.Parse(words).Errors.Select(error => $"{line}: {error.Message}"));
    }

    private static async Task<string> ShellAsync(string script)
    {
        Tools.Require(File.Exists("/bin/bash"), "bash");
        using var scratch = new Scratch();
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        File.WriteAllText(
            Directory.CreateDirectory(scratch["bin"]).FullName + "/capsettle",
            $"#!/bin/sh\nexec '{dotnet}' '{AppContext.BaseDirectory}capsettle.dll' \"$@\"\n"
        );
        var prelude =
            $"set -e; cd '{scratch.Path}'; chmod +x bin/capsettle; PATH=$PWD/bin:$PATH; trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n";
        var (status, output) = await Tools.RunAsync("/bin/bash", ["-c", prelude + script]);
        Assert.True(status == 0, output);
        return output;
    }
}
