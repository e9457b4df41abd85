using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;

namespace Capsettle.Insight;

/// <summary>Puts a question to a service, and that service's questions to those before it, until only facts are left.</summary>
internal sealed class Inquiry(MarketView view, bool ownOnly)
{
    private const int MostAttempts = 3;

    private readonly Dictionary<string, Question> asked = [];
    private readonly Dictionary<string, string> answered = [];
    private readonly Dictionary<string, Step> steps = [];

    public static async Task<Explanation> RunAsync(MarketView view, string subject, Question question, bool ownOnly)
    {
        for (var attempt = 1; ; attempt++)
        {
            var inquiry = new Inquiry(view, ownOnly);
            await inquiry.AskAsync(question);
            var disagreed = inquiry.asked.Values.Where(inquiry.Disagrees).ToList();
            if (disagreed.Count == 0 || view.Closing is not null)
            {
                // The journal cannot change, so only a later version of the rules can give the past another value.
                disagreed.ForEach(one =>
                    inquiry.StepOf(one.Id).Note =
                        $"The close used {one.Value}: this version of the rules gives another value from the same facts."
                );
                return new Explanation
                {
                    Subject = subject,
                    AsOf = view.Closing is null ? "" : view.Name,
                    Steps = { inquiry.Numbered(question.Id) },
                };
            }

            // A fact arrived between two services' answers.
            await (attempt < MostAttempts ? view.CatchUpAsync() : throw Working.Gone());
        }
    }

    private async Task AskAsync(Question first)
    {
        asked[first.Id] = first;

        // Most questions go against the flow of results, so one pass answers them. One about registrations needs another.
        while (asked.Keys.Any(id => !answered.ContainsKey(id)))
        {
            await AskEachServiceAsync();
        }
    }

    private async Task AskEachServiceAsync()
    {
        foreach (var service in Services.All.Reverse())
        {
            foreach (
                var batch in asked
                    .Values.Where(question => question.Service == service && !answered.ContainsKey(question.Id))
                    .GroupBy(question => view.EntryOf(service, question.Version))
                    .ToList()
            )
            {
                var answers = await view[service]
                    .ExplainAsync(
                        new Questions
                        {
                            Market = view.Market,
                            Entry = batch.Key,
                            Questions_ = { batch },
                            OwnOnly = ownOnly,
                        },
                        view.Options
                    );
                answers.Steps.ToList().ForEach(step => steps.TryAdd(step.Id, step));
                answers.Answered.ToList().ForEach(pair => answered[pair.Key] = pair.Value);
                answers.Asked.ToList().ForEach(question => asked.TryAdd(question.Id, question));
            }
        }
    }

    private Step StepOf(string id) => answered.TryGetValue(id, out var answer) ? StepOf(answer) : steps[id];

    private bool Disagrees(Question question) =>
        question.Value.ToOptionalDecimal() is { } used
        && !(
            StepOf(question.Id).Value.ToOptionalDecimal() is { } found && !used.Exceeds(found) && !found.Exceeds(used)
        );

    /// <summary>From 1, each step before those that it is the first to use.</summary>
    private List<Step> Numbered(string root)
    {
        var numbered = new OrderedDictionary<string, Step>();
        Visit(root);
        return [.. numbered.Values];

        string Visit(string id)
        {
            var step = StepOf(id);
            if (!numbered.TryGetValue(step.Id, out var copy))
            {
                numbered[step.Id] = copy = new Step(step) { Id = $"{numbered.Count + 1}" };
                copy.Uses.Clear();
                copy.Uses.Add(step.Uses.Select(Visit).Distinct());
            }

            return copy.Id;
        }
    }
}
