using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Statements;

/// <summary>Sets a period's drafts against what was last issued.</summary>
internal static class Versions
{
    /// <summary>
    /// The next version of each statement that changed, sellers first. A party whose lines are gone gets one that gives
    /// everything back.
    /// </summary>
    public static List<Statement> Changed(
        List<Statement> drafts,
        List<Statement> issued,
        Func<Statement, Wholeness> wholenessOf
    )
    {
        var last = issued.ToDictionary(PartyOf);
        var emptied = issued
            .ExceptBy(drafts.Select(PartyOf), PartyOf)
            .Select(gone => new Statement { Role = gone.Role, Party = gone.Party });
        var changed = new List<Statement>();
        foreach (
            var draft in drafts
                .Concat(emptied)
                .OrderBy(draft => draft.Role.To<PartyRole>())
                .ThenBy(draft => draft.Party, StringComparer.Ordinal)
        )
        {
            draft.Wholeness = wholenessOf(draft);
            var before = last.GetValueOrDefault(PartyOf(draft));
            if (before is null || !SaysTheSame(before, draft))
            {
                changed.Add(WithTotals(draft, before ?? new Statement()));
            }
        }

        return changed;
    }

    public static Money Total(IEnumerable<Statement> statements, PartyRole role) =>
        Money.Sum(statements.Where(one => one.Role == role.Name()).SelectMany(AmountsOf).Select(line => line.Amount));

    private static (string Role, string Party) PartyOf(Statement statement) => (statement.Role, statement.Party);

    private static bool SaysTheSame(Statement before, Statement draft)
    {
        var hasSameLines =
            before.Lines.Equals(draft.Lines)
            && before.Credits.Equals(draft.Credits)
            && before.Forfeits.Equals(draft.Forfeits)
            && before.Instalments.Equals(draft.Instalments);

        // A statement of release 0.1.0 does not say what it lacks, so only its lines can be compared.
        var lacksTheSame = before.Wholeness is null || before.Wholeness.Withheld.Equals(draft.Wholeness.Withheld);
        return hasSameLines && lacksTheSame;
    }

    private static IEnumerable<(string Kind, Money Amount)> AmountsOf(Statement statement) =>
        [
            .. statement.Lines.Select(line => (line.Charge, OverItsDays(line.Amount, line.Start, line.End))),
            .. statement.Credits.Select(line => (line.Charge, OverItsDays(line.Amount, line.Start, line.End))),
            .. statement.Instalments.Select(instalment => (instalment.Charge, Money.Parse(instalment.Amount))),
        ];

    private static Money OverItsDays(string dailyAmount, string start, string end) =>
        Money.Parse(dailyAmount) * Spans.Between(start, end).Length;

    /// <summary>A correction is billed as the recalculated amount less what was billed before.</summary>
    private static Statement WithTotals(Statement draft, Statement before)
    {
        var now = AmountsOf(draft).ToLookup(line => line.Kind, line => line.Amount);
        var then = before.Charges.ToLookup(charge => charge.Charge, charge => Money.Parse(charge.Total));
        foreach (var kind in LineKinds.All.Where(kind => now.Contains(kind.Name) || then.Contains(kind.Name)))
        {
            var part = Compare(now[kind.Name], then[kind.Name]);
            part.Charge = kind.Name;
            part.Direction = kind.DirectionFor(draft.Role.To<PartyRole>())!.Value.Name();
            part.Partial = draft.Wholeness.Withheld.Any(withheld => withheld.Charge == kind.Name);
            draft.Charges.Add(part);
        }

        var whole = Compare(now.SelectMany(amounts => amounts), then.SelectMany(amounts => amounts));
        draft.Total = whole.Total;
        draft.BilledBefore = whole.BilledBefore;
        draft.Difference = whole.Difference;
        draft.Version = before.Version + 1;
        draft.Supersedes = before.Number;
        return draft;
    }

    private static ChargeTotal Compare(IEnumerable<Money> now, IEnumerable<Money> then)
    {
        var total = Money.Sum(now);
        var billedBefore = Money.Sum(then);
        return new ChargeTotal
        {
            Total = $"{total}",
            BilledBefore = $"{billedBefore}",
            Difference = $"{total - billedBefore}",
        };
    }
}
