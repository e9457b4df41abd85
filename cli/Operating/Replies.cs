using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Cli.Operating;

/// <summary>Prints what a server answered: JSON for programs, text for people.</summary>
internal static class Replies
{
    public static int Print(
        this ParseResult parsed,
        IMessage reply,
        Action<TextWriter> asText,
        int status = ExitStatus.Done
    )
    {
        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(Server.Json))
        {
            output.WriteLine(parsed.WithWarnings(CloudEvent.Json.Format(reply)));
        }
        else
        {
            asText(output);
        }

        return status;
    }

    /// <summary>As JSON, one object a line.</summary>
    public static int PrintRows(this ParseResult parsed, IReadOnlyList<IMessage> rows, params string[] columns)
    {
        var output = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(Server.Json))
        {
            rows.ToList().ForEach(row => output.WriteLine(CloudEvent.Json.Format(row)));
        }
        else
        {
            WriteTable(output, rows, columns);
        }

        return ExitStatus.Done;
    }

    /// <summary>The named fields, or else all. A column that is blank throughout is left out.</summary>
    public static void WriteTable(TextWriter output, IReadOnlyList<IMessage> rows, params string[] columns)
    {
        if (rows.Count == 0)
        {
            output.WriteLine("None.");
            return;
        }

        var fields =
            columns.Length == 0
                ? rows[0].Descriptor.Fields.InDeclarationOrder()
                : [.. columns.Select(rows[0].Descriptor.FindFieldByName)];
        var shown = fields
            .Select(field => (field.Name, Cells: rows.Select(row => Cell(field, row)).ToList()))
            .Where(column => column.Cells.Exists(cell => cell.Length > 0))
            .ToList();
        TextTable.Write(
            output,
            [
                .. shown.Select(column =>
                    column.Cells.TrueForAll(cell => cell.Length == 0 || decimal.TryParse(cell, out _))
                        ? $">{column.Name}"
                        : column.Name
                ),
            ],
            rows.Select((_, i) => shown.Select(column => column.Cells[i]).ToArray())
        );
    }

    private static string Cell(FieldDescriptor field, IMessage row) =>
        field.Accessor.GetValue(row) switch
        {
            bool flag => flag ? "yes" : "",
            0L when field.Name == "superseded_by" => "",
            Wholeness wholeness => wholeness.IsWhole ? "" : wholeness.State,
            IMessage inner => Words(inner),
            IEnumerable<IMessage> many => string.Join("; ", many.Select(Words)),
            IEnumerable<string> texts => string.Join("; ", texts),
            var value => $"{value}",
        };

    private static string Words(IMessage message) =>
        string.Join(
            ' ',
            message
                .Descriptor.Fields.InDeclarationOrder()
                .Select(field => Cell(field, message))
                .Where(cell => cell.Length > 0)
        );
}
