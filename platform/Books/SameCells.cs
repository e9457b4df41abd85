namespace Capsettle.Platform.Books;

/// <summary>Takes two rows for the same where they agree in some columns.</summary>
internal sealed class SameCells(PackedFacts facts, int[] columns) : IEqualityComparer<int>
{
    public bool Equals(int x, int y)
    {
        var one = facts[x];
        var other = facts[y];
        foreach (var column in columns)
        {
            if (one[column] != other[column])
            {
                return false;
            }
        }

        return true;
    }

    public int GetHashCode(int row)
    {
        var cells = facts[row];
        var hash = 0;
        foreach (var column in columns)
        {
            hash = unchecked((hash * 1_000_003) + cells[column]);
        }

        return hash;
    }
}
