using System.CommandLine;

namespace Capsettle.Cli.Help;

/// <summary>Each script asks the program itself what can come next, so none goes out of date.</summary>
internal static class CompletionCommand
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _capsettle() {
              local line=${COMP_LINE:0:COMP_POINT} IFS=$'\n'
              line=${line#* }
              COMPREPLY=($(compgen -W "$("$1" "[suggest:${#line}]" "$line" 2>/dev/null)" -- "$2"))
            }
            complete -o default -F _capsettle capsettle
            """,
        ["zsh"] = """
            _capsettle() {
              local line="${(j: :)words[2,CURRENT]}"
              compadd -- ${(f)"$($words[1] "[suggest:${#line}]" "$line" 2>/dev/null)"} || _files
            }
            compdef _capsettle capsettle
            """,
        ["fish"] = """
            function __capsettle
              set -l line (commandline -cp | string replace -r '^\S+ ' '')
              capsettle "[suggest:"(string length -- "$line")"]" "$line" 2>/dev/null
            end
            complete -c capsettle -a '(__capsettle)'
            """,
    };

    public static Command Create()
    {
        var shell = new Argument<string>("SHELL")
        {
            Description = "Load what it prints from the shell's start-up file.",
        }.AcceptOnlyFromAmong([.. Scripts.Keys]);
        var command = new Command("completion", "Print a script that completes commands and flags.") { shell };
        command.SetAction(parsed =>
            parsed.InvocationConfiguration.Output.WriteLine(Scripts[parsed.GetRequiredValue(shell)])
        );
        return command;
    }
}
