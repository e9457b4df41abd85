using System.CommandLine;
using Capsettle.Gateway.Access;

namespace Capsettle.Cli.Operating;

internal static class KeyCommand
{
    public static Command Create()
    {
        var name = new Argument<string>("NAME")
        {
            Description = "Who holds it. Changes are recorded against key:NAME.",
        };
        var roles = new Option<string[]>("--role")
        {
            Description = "publisher, operator, billing, seller:NAME or lse:NAME. Repeat it for several.",
            Required = true,
            HelpName = "ROLE",
        };
        var expires = new Option<string>("--expires")
        {
            Description = "The last day on which it works, in UTC.",
            HelpName = "DATE",
        };
        var file = new Option<string>("--add-to")
        {
            Description = "Add its hashed entry to this file of keys, in place of printing it.",
            HelpName = "FILE",
        };
        var command = new Command("key", "Make an API key, and the hashed entry that a gateway needs to accept it.")
        {
            name,
            roles,
            expires,
            file,
        };
        command.SetAction(parsed =>
        {
            var (secret, entry) = ApiKey.Make(
                parsed.GetRequiredValue(name),
                parsed.GetRequiredValue(roles),
                LastDay(parsed.GetValue(expires))
            );
            _ = entry.Fault() is { } fault ? throw new UsageException($"{fault}.") : entry;
            if (parsed.GetValue(file) is { } path)
            {
                var held = File.Exists(path) ? File.ReadAllText(path) : "";
                ApiKey.Parse(held, path);
                File.AppendAllText(path, $"{(held is "" or [.., '\n'] ? "" : "\n")}{entry.ToLine()}\n");
            }

            var output = parsed.InvocationConfiguration.Output;
            output.WriteLine($"CAPSETTLE_API_KEY={secret}");
            output.Write(parsed.GetValue(file) is null ? entry.ToLine() + output.NewLine : "");
            return ExitStatus.Done;
        });
        return command;
    }

    private static DateOnly? LastDay(string? text) =>
        text is null ? null
        : DateOnly.TryParseExact(text, "O", out var day) ? day
        : throw new UsageException($"--expires: '{text}' is not a date such as 2030-01-31.");
}
