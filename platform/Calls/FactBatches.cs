using Capsettle.Contracts;

namespace Capsettle.Platform.Calls;

/// <summary>Shares facts out among calls.</summary>
public static class FactBatches
{
    /// <summary>The facts in their order. A batch takes no further one once it has <paramref name="mostBytes"/>.</summary>
    public static IEnumerable<List<Fact>> Of(IEnumerable<Fact> facts, int mostBytes)
    {
        var batch = new List<Fact>();
        var bytes = 0L;
        foreach (var fact in facts)
        {
            batch.Add(fact);
            bytes += fact.CalculateSize();
            if (batch.Count == FanOut.MostFacts || bytes >= mostBytes)
            {
                yield return batch;
                batch = [];
                bytes = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
