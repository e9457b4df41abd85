using Capsettle.Contracts;

namespace Capsettle.Platform.Books;

/// <summary>The lines that one commit adds to the journal. Dense facts that follow each other share a block.</summary>
internal sealed class Lines
{
    private const int MostInBlock = FactSeries.MostRows;

    private readonly List<Entry> lines = [];
    private OpenBlock? open;

    public void Add(Entry entry)
    {
        CloseBlock();
        lines.Add(entry);
    }

    /// <summary>
    /// A block is read only by the book of its year. So a fact may go in one only if no other book has to learn of it.
    /// </summary>
    public void AddToBlock(Fact fact, int year)
    {
        var table = FactTable.Of(fact)!;
        if (open is null || open.Table != table || open.Year != year || open.Facts.Count == MostInBlock)
        {
            CloseBlock();
            open = new OpenBlock(table, year, new PackedFacts(table));
        }

        open.Facts.Draft(fact);
        open.Facts.KeepDraft();
    }

    public List<Entry> Finish()
    {
        CloseBlock();
        return lines;
    }

    private void CloseBlock()
    {
        if (open is not null)
        {
            var key = Entry.KeyOfBlock(open.Table.Name, open.Year);
            lines.Add(new Entry(Entry.Block, key, open.Facts.Count, open.Facts.ToBlock()));
            open = null;
        }
    }

    private sealed record OpenBlock(FactTable Table, int Year, PackedFacts Facts);
}
