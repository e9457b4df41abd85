using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Contracts;

/// <summary>A table of facts as the contracts declare it. Files, events and the API all read their columns from here.</summary>
public sealed class FactTable
{
    private static readonly Dictionary<Fact.RowOneofCase, FactTable> ByCase = Fact
        .Descriptor.Oneofs[0]
        .Fields.ToDictionary(field => (Fact.RowOneofCase)field.FieldNumber, field => new FactTable(field));

    private readonly FieldDescriptor field;
    private readonly FactColumn[] columns,
        keyColumns;
    private readonly FactColumn? start,
        end;

    private FactTable(FieldDescriptor field)
    {
        this.field = field;
        Rule = field.MessageType.GetOptions().GetExtension(SchemaExtensions.Table);
        columns = [.. field.MessageType.Fields.InDeclarationOrder().Select(column => new FactColumn(column))];
        keyColumns = [.. Columns.Where(column => column.Rule.Key)];
        start = Columns.FirstOrDefault(column => column.Name == "start");
        end = Columns.FirstOrDefault(column => column.Name == "end");
    }

    public static IReadOnlyCollection<FactTable> All => ByCase.Values;

    public string Name => @field.Name;

    public MessageDescriptor Descriptor => @field.MessageType;

    public TableRule Rule { get; }

    public IReadOnlyList<FactColumn> Columns => columns;

    public IReadOnlyList<FactColumn> KeyColumns => keyColumns;

    public static FactTable? Of(Fact fact) => ByCase.GetValueOrDefault(fact.RowCase);

    public static FactTable? Named(string name) => All.FirstOrDefault(table => table.Name == name);

    public IMessage NewRow() => Descriptor.Parser.ParseFrom(ReadOnlySpan<byte>.Empty);

    public IMessage RowOf(Fact fact) => (IMessage)field.Accessor.GetValue(fact);

    public Fact Wrap(IMessage row)
    {
        var fact = new Fact();
        field.Accessor.SetValue(fact, row);
        return fact;
    }

    public string KeyOf(Fact fact)
    {
        var row = RowOf(fact);
        var parts = new string[keyColumns.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = keyColumns[i].Get(row);
        }

        return Keys.Of(parts);
    }

    /// <summary>Checks a fact by itself, and rewrites it in canonical form so that equal facts compare equal.</summary>
    public List<Fault> Normalise(Fact fact)
    {
        var row = RowOf(fact);
        var faults = new List<Fault>();
        foreach (var column in columns)
        {
            if (fact.Withdrawn && !column.Rule.Key)
            {
                column.Set(row, "");
            }
            else if (column.Normalise(row) is { } cause)
            {
                faults.Add(new Fault { Field = column.Name, Cause = cause });
            }
        }

        if (!fact.Withdrawn)
        {
            CheckTogether(row, faults);
        }

        return faults;
    }

    /// <summary>Adds to the faults of a row's columns what is wrong between them. The row is in canonical form.</summary>
    public void CheckTogether(IMessage row, List<Fault> faults)
    {
        var hasSpan = start is not null && end is not null && !Rule.DatesAreJudged;
        if (hasSpan && !faults.Exists(fault => fault.Field is "start" or "end") && CheckOrder(row) is { } cause)
        {
            faults.Add(new Fault { Field = "end", Cause = cause });
        }

        faults.AddRange(RowChecks.Of(row));
        RowChecks.OfTimes(row, faults);
    }

    private string? CheckOrder(IMessage row)
    {
        var first = start!.Get(row);
        var last = end!.Get(row);
        if (start.IsMark)
        {
            return MarkChecks.CheckOrder(first, last);
        }

        return last.Length > 0 && string.CompareOrdinal(last, first) < 0
            ? $"{last} is before the start, {first}"
            : null;
    }
}
