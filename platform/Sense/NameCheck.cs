using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>Finds names of one kind that differ only by case or a letter. The one in fewer rows is taken for the slip.</summary>
internal sealed class NameCheck
{
    private readonly Dictionary<string, Dictionary<string, Name>> namesByKind = [];
    private int tablesRead;

    public void Read(CheckedTable table, List<RowGroup> rows)
    {
        tablesRead++;
        foreach (var column in table.Names)
        {
            var kind = CheckedTable.KindNamedBy(column);
            namesByKind.TryAdd(kind, []);
            var names = namesByKind[kind];
            foreach (var row in rows)
            {
                var text = row.First[column];
                if (!names.TryGetValue(text, out var name))
                {
                    name = new Name(text, tablesRead);
                    names[text] = name;
                }

                name.Uses.Add(new Use(row, column));
                name.Rows += row.Count;
            }
        }
    }

    public IEnumerable<Problem> Warnings() =>
        namesByKind.SelectMany(kind => WarningsAmong(kind.Key, kind.Value.Values));

    private static List<Problem> WarningsAmong(string kind, IEnumerable<Name> names)
    {
        var commonestFirst = names.Where(name => name.Text.Length > 0).ToList();
        commonestFirst.Sort(Name.Compare);

        // Only names that share a shortening are compared, since a market has hundreds.
        var commoner = new Dictionary<string, List<Name>>();
        var warnings = new List<Problem>();
        foreach (var name in commonestFirst)
        {
            var near = new List<Name>();
            foreach (var shortening in name.Spelling.Shortenings())
            {
                commoner.TryAdd(shortening, []);
                near.AddRange(commoner[shortening].FindAll(other => name.Spelling.IsSlipFor(other.Spelling)));
                commoner[shortening].Add(name);
            }

            if (near.Count > 0)
            {
                near.Sort(Name.Compare);
                warnings.AddRange(
                    name.Uses.GroupBy(use => use.Column).Select(uses => Warning(kind, [.. uses], near[0]))
                );
            }
        }

        return warnings;
    }

    /// <summary>One warning stands for all the rows that have the name in one column.</summary>
    private static Problem Warning(string kind, List<Use> uses, Name likely)
    {
        var first = uses.MinBy(use => use.Row.Key, StringComparer.Ordinal)!;
        var typed = first.Row[first.Column];
        var difference = new Spelling(typed).Letters == likely.Spelling.Letters ? "case or punctuation" : "a letter";
        var seen = $"'{typed}' differs only by {difference} from '{likely.Text}', and counts as another {kind}";

        // The likely name of an auction or a class is public, unless only parties' own rows have it.
        var witness = likely
            .Uses.Select(use => use.Row)
            .OrderBy(row => row.Named("seller").Count())
            .ThenBy(row => row.Table + row.Key, StringComparer.Ordinal)
            .First();
        var rows = uses.Sum(use => use.Rows.Count);
        var slip = new Slip(Slip.Name, first.Column.Name, seen, "a misspelt name")
        {
            LikelyValue = likely.Text,
            Advice = rows > 1 ? $"This column has it in {rows:N0} rows" : "",
            Sellers = kind == "seller" ? [typed, likely.Text] : witness.Named("seller"),
            Lses = kind == "lse" ? [typed, likely.Text] : [],
        };
        return slip.At(first.Row.Source, DaysOf(uses));
    }

    /// <summary>The days from the first of the rows to the last. Null where one of them has no date.</summary>
    private static DateSpan? DaysOf(List<Use> uses)
    {
        var days = uses.ConvertAll(use => use.Rows.Days());
        return days.Contains(null) ? null : days.OfType<DateSpan>().Aggregate(StoredRow.Spanning);
    }

    private sealed record Use(RowGroup Rows, FactColumn Column)
    {
        public StoredRow Row => Rows.First;
    }

    private sealed class Name(string text, int firstTable)
    {
        public string Text => text;

        public Spelling Spelling { get; } = new(text);

        public List<Use> Uses { get; } = [];

        public int Rows { get; set; }

        private int FirstTable => firstTable;

        /// <summary>Of two that are as common, the one in the table that is declared first is the more trusted.</summary>
        public static int Compare(Name one, Name other)
        {
            if (one.Rows != other.Rows)
            {
                return other.Rows - one.Rows;
            }

            return one.FirstTable != other.FirstTable
                ? one.FirstTable - other.FirstTable
                : string.CompareOrdinal(one.Text, other.Text);
        }
    }
}
