using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Tests.Withholding;

/// <summary>What one answer says of each amount in it, and of those that it leaves out.</summary>
internal sealed class Answer(string route, Wholeness wholeness)
{
    private readonly Dictionary<string, Amount> amounts = [];

    public string Route => route;

    public bool Warns => wholeness?.IsWhole != true || amounts.Values.Any(amount => amount.IsMarked == true);

    /// <summary>An amount that a reader finds marked by looking through the answer's list of what is withheld.</summary>
    public void Add(string name, string value, string kind = "", string day = "", string resource = "") =>
        amounts[name] = new(value, null, kind, day, resource);

    /// <summary>An amount that has a mark of its own.</summary>
    public void Add(
        string name,
        string value,
        bool isMarked,
        string kind = "",
        string day = "",
        string resource = ""
    ) => amounts[name] = new(value, isMarked, kind, day, resource);

    /// <summary>The amounts that differ from the full case's without saying so.</summary>
    public IEnumerable<string> SilentDifferences(Answer full) =>
        from name in amounts.Keys.Union(full.amounts.Keys)
        let now = amounts.GetValueOrDefault(name)
        let was = full.amounts.GetValueOrDefault(name)
        where now?.Value != was?.Value && !(now?.IsMarked ?? IsListed(now ?? was))
        select $"{route}: {name} is {now?.Value ?? "absent"}, not {was?.Value ?? "absent"}, and {wholeness}";

    public int Differences(Answer full) =>
        amounts
            .Keys.Union(full.amounts.Keys)
            .Count(name => amounts.GetValueOrDefault(name)?.Value != full.amounts.GetValueOrDefault(name)?.Value);

    // Written apart from the product's own filter, as a client would read the list.
    private bool IsListed(Amount amount) =>
        wholeness?.State == Wholeness.SomeWithheld
        && wholeness.Withheld.Any(one =>
            (amount.Kind == "" || one.Charge == amount.Kind)
            && (amount.Resource == "" || one.Resource == "" || one.Resource == amount.Resource)
            && (amount.Day == "" || Spans.Between(one.Start, one.End).Contains(amount.Day.ToDate()))
        );

    private sealed record Amount(string Value, bool? IsMarked, string Kind, string Day, string Resource);
}
