using System.CommandLine;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Tests.Support;
using ClosedXML.Excel;

namespace Capsettle.Tests.Tables;

/// <summary>A scratch folder, with ways to put files in it and read them as a table.</summary>
internal sealed class Folder : IDisposable
{
    private readonly Scratch scratch = new();

    public string Root => scratch.Path;

    public string this[string name] => scratch[name];

    public static (int Exit, string Output, string Error) Run(Command command, params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        var exit = command
            .Parse(arguments)
            .Invoke(
                new InvocationConfiguration
                {
                    Output = output,
                    Error = error,
                    EnableDefaultExceptionHandler = false,
                }
            );
        return (exit, output.ToString(), error.ToString());
    }

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string WriteWorkbook(string name, Action<XLWorkbook> fill)
    {
        using var workbook = new XLWorkbook();
        fill(workbook);
        workbook.SaveAs(this[name]);
        return this[name];
    }

    public string[] Lines(string name) => File.ReadAllLines(this[name]);

    public Outcome Read(TableSchema schema, ReadOptions? options = null)
    {
        var findings = new Findings();
        var table = TableFolder
            .Read(new DiskPath(Root), [schema], options ?? ReadOptions.Default, findings)
            .GetValueOrDefault(schema.Name);
        return new Outcome(
            [.. table?.Rows.Select(row => string.Join('|', row.Cells)) ?? []],
            findings.Errors,
            findings.Warnings
        );
    }

    public void Dispose() => scratch.Dispose();
}

/// <summary>A table as read, with each row's cells joined by bars.</summary>
internal sealed record Outcome(string[] Rows, IReadOnlyList<Finding> Errors, IReadOnlyList<Finding> Warnings)
{
    public string Error => Assert.Single(Errors).ToString();

    public string Warning => Assert.Single(Warnings).ToString();

    public string[] CleanRows
    {
        get
        {
            Assert.Empty(Errors.Concat(Warnings));
            return Rows;
        }
    }
}
