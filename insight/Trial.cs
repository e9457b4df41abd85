using Capsettle.Contracts;

namespace Capsettle.Insight;

/// <summary>Some facts, rehearsed by each service in turn, with each one's changed results handed to the next. Nothing is stored or published.</summary>
internal sealed class Trial(MarketView view, IReadOnlyList<Fact> facts)
{
    private readonly Dictionary<string, Rehearsal> rehearsals = [];

    /// <summary>The results that would change, as they would be and as they stand.</summary>
    public IEnumerable<Result> After => rehearsals.Values.SelectMany(rehearsal => rehearsal.After);

    public IEnumerable<Result> Before => rehearsals.Values.SelectMany(rehearsal => rehearsal.Before);

    public IEnumerable<FactDifference> Facts => rehearsals.Values.SelectMany(rehearsal => rehearsal.Facts);

    public IEnumerable<Problem> Problems => rehearsals.Values.SelectMany(rehearsal => rehearsal.Problems);

    public List<LineDifference> Lines => field ??= Differences.OfLines(Before.Lines(), After.Lines());

    /// <summary>The lines that would be withheld, and are not as things stand.</summary>
    public List<Withheld> NewlyWithheld => field ??= NewlyWithheldBy(After.Gaps());

    public List<Withheld> NewlyWithheldBy(IEnumerable<Gap> gaps) =>
        Withheld.Beyond(gaps.SelectMany(gap => gap.WithheldLines), Before.Gaps().SelectMany(gap => gap.WithheldLines));

    /// <summary>The facts must be in canonical form. With <paramref name="audit"/> it also finds the problems that they would cause.</summary>
    public static async Task<Trial> RunAsync(MarketView view, IReadOnlyList<Fact> facts, bool audit = false)
    {
        var trial = new Trial(view, facts);
        foreach (var (place, service) in Services.Flow.Index())
        {
            var request = trial.InputsOf(service);
            var comesAgain = Services.Flow.Skip(place + 1).Contains(service);
            request.Audit =
                audit
                && !comesAgain
                && (request.Facts.Count > 0 || request.Results.Any(result => result.Kind == "listing"));
            var hasNews =
                request.Results.Count > 0 || (request.Facts.Count > 0 && !trial.rehearsals.ContainsKey(service));

            // Between its first turn and its last, testing only answers what commitments says of an emergency.
            if (service == Services.Testing && place > 0 && comesAgain)
            {
                hasNews = request.Results.Any(result => result.Kind == "emergency_day");
            }

            // Allocation publishes nothing, so only its audit is worth a call.
            if (request.Audit || (hasNews && service != Services.Allocation))
            {
                trial.rehearsals[service] = await view[service].RehearseAsync(request, view.Options);
            }
        }

        return trial;
    }

    public RehearseRequest InputsOf(string service) =>
        new()
        {
            Market = view.Market,
            Entry = view.EntryOf(service),
            Facts = { facts.Where(fact => FactTable.Of(fact)!.Rule.Owner == service) },
            Results = { After.Where(result => Services.ReceiversOf(result.Kind).Contains(service)) },
        };
}
