using Capsettle.Contracts;
using Capsettle.Elcc.Outlook;
using Capsettle.Elcc.Rules;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Accreditation = Capsettle.Elcc.Rules.Accreditation;

namespace Capsettle.Elcc.Postings;

/// <summary>What no later fact may change: a final rating or adjustment that was posted (I), and a floor (J(2), J(3)(f)).</summary>
internal sealed class Finality
{
    private readonly Dictionary<(string Table, string Key), Source> posted = [];
    private readonly Book book;

    public Finality(Book book, Table<PostedRating> ratings, Table<Accreditation> accreditations)
    {
        this.book = book;
        ratings.Watch((_, _, row) => Note(row?.Fact, row?.Stage));
        accreditations.Watch((_, _, row) => Note(row?.Fact, row?.Stage));
    }

    public IEnumerable<(string Column, string Cause)> Objections(Fact fact, string key, DateTimeOffset now)
    {
        if (
            fact.RowCase
                is not (Fact.RowOneofCase.ClassRatings or Fact.RowOneofCase.Accreditation or Fact.RowOneofCase.Floors)
            || FactTable.Of(fact) is not { } table
            || book.Current(table.Name, key)?.Body is not Fact { Withdrawn: false } held
            || fact.Revision < held.Revision
        )
        {
            return [];
        }

        if (held.Floors is { } floor)
        {
            return fact.Withdrawn
                ? [("floor", "a posted floor cannot be withdrawn")]
                : Objections(Register.Read(floor), Register.Read(fact.Floors), EasternTime.Of(now).Day);
        }

        // The rest of an accreditation, such as its CIR, is no part of a posting.
        return !posted.TryGetValue((table.Name, key), out var source)
            ? []
            : from column in table.Columns
            where
                column.Name is "rating" or "performance_adjustment" or "ucap_factor" or "accredited_ucap_mw"
                && column.Get(table.RowOf(held)) != column.Get(table.RowOf(fact))
            select (column.Name, $"it was made final by {source.Origin}. A final posting never changes");
    }

    private static IEnumerable<(string, string)> Objections(PostedFloor held, PostedFloor floor, DateOnly today)
    {
        if ((floor.Floor, floor.Posted) != (held.Floor, held.Posted))
        {
            yield return (
                "floor",
                $"this floor was posted as {held.Floor} on {held.Posted:O}. Only a correction in time can change it"
            );
        }
        else if (
            FloorReview.StageOn(held, today) == Outlook.Stage.Final
            && (
                FloorReview.StageOn(floor, today) != Outlook.Stage.Final
                || (floor.Corrected, floor.CorrectedFloor) != (held.Corrected, held.CorrectedFloor)
            )
        )
        {
            yield return ("corrected_floor", $"this floor is final as of {today:O}, so its review cannot be reopened");
        }
    }

    private void Note(Source? fact, Rules.Stage? stage)
    {
        if (fact is not null && stage == Rules.Stage.Final && PostedFacts.IsFromPosting(fact))
        {
            posted.TryAdd((fact.Table, fact.Key), fact);
        }
    }
}
