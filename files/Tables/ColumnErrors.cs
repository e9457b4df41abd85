namespace Capsettle.Files.Tables;

/// <summary>The cells of one column that cannot be read, or without a column the rows. Only the first are listed.</summary>
internal sealed class ColumnErrors(string file, string? column, Findings findings)
{
    private int count;

    public void Add(int line, Func<string> message)
    {
        if (++count <= Limits.ErrorsListedPerColumn)
        {
            findings.Error(new Finding(file, line, column, message()));
        }
    }

    /// <summary>Says how many there were, if that is more than were listed.</summary>
    public void AddTotal()
    {
        if (count > Limits.ErrorsListedPerColumn)
        {
            var total = $"{count:N0} rows cannot be read. The first {Limits.ErrorsListedPerColumn} are listed.";
            findings.Error(new Finding(file, null, column, total));
        }
    }
}
