using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Cases;

/// <summary>
/// An LSE's rows that overlap in a zone are added. Those that also start together have one key, so they are added
/// before they become facts.
/// </summary>
internal static class ObligationSums
{
    /// <summary>One row for each key, with the same MW on every day as all these rows had together.</summary>
    public static List<Fact> Of(IEnumerable<Fact> rows, Findings findings)
    {
        var facts = new List<Fact>();
        foreach (var load in rows.GroupBy(LoadOf))
        {
            var pending = new PriorityQueue<Fact, DateOnly>(
                load.Select(fact => (fact, fact.Obligations.Start.ToDate()))
            );
            while (pending.TryDequeue(out var first, out var start))
            {
                List<Fact> together = [first];
                while (pending.TryPeek(out _, out var next) && next == start)
                {
                    together.Add(pending.Dequeue());
                }

                // The sum runs to the earliest end. What a longer row has left starts again on the next day.
                var end = together.Min(fact => fact.Obligations.End.ToDate());
                facts.Add(
                    together.Count == 1
                        ? first
                        : Sum(
                            [
                                .. together
                                    .OrderBy(fact => fact.Origin.Length)
                                    .ThenBy(fact => fact.Origin, StringComparer.Ordinal),
                            ],
                            end,
                            findings
                        )
                );
                foreach (
                    var rest in together.Where(fact => fact.Obligations.End.ToDate() > end).Select(fact => fact.Clone())
                )
                {
                    rest.Obligations.Start = end.AddDays(1).ToText();
                    pending.Enqueue(rest, end.AddDays(1));
                }
            }
        }

        return facts;
    }

    public static (string Lse, string Zone, bool Frr) LoadOf(Fact fact) =>
        (fact.Obligations.Lse, fact.Obligations.Zone, fact.Obligations.Frr);

    private static Fact Sum(List<Fact> together, DateOnly end, Findings findings)
    {
        var sum = together[0].Clone();
        var first = together[0].Obligations;
        var areAlike =
            together.TrueForAll(fact => fact.Obligations.UcapMw.Length > 0)
            || together.TrueForAll(fact => fact.Obligations.UcapMw.Length == 0);
        foreach (var other in together.Skip(1))
        {
            var overlap =
                $"{first.Lse} has another row in {first.Zone} for {new DateSpan(first.Start.ToDate(), end)} ({together[0].Origin})";
            if (areAlike)
            {
                findings.Warn(TableFacts.At(other.Origin, "start", $"{overlap}; the two are added."));
            }
            else
            {
                findings.Error(
                    TableFacts.At(
                        other.Origin,
                        "ucap_mw",
                        $"{overlap}. To be added, all must give ucap_mw, or all only peak_load_mw."
                    )
                );
            }

            sum.Origin += $" and line {TableFacts.At(other.Origin, null, "").Line}";
        }

        sum.Obligations.End = end.ToText();
        sum.Obligations.UcapMw = Total(row => row.UcapMw);
        sum.Obligations.PeakLoadMw = Total(row => row.PeakLoadMw);
        return areAlike ? sum : together[0];

        string Total(Func<ObligationFact, string> mw) =>
            together.Exists(fact => mw(fact.Obligations).Length == 0)
                ? ""
                : together.Sum(fact => mw(fact.Obligations).ToDecimal()).ToText();
    }
}
