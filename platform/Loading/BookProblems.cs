using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;

namespace Capsettle.Platform.Loading;

/// <summary>Gathers the problems of a service's books. Each book's are remembered until it changes.</summary>
public static class BookProblems
{
    /// <summary>Those of the common book and of the years of these days, in a fixed order.</summary>
    public static Task<List<Problem>> ProblemsAsync(this MarketBooks books, DateSpan days, bool withSlips = false) =>
        books.Over(days).ProblemsAsync(books.YearsIn(days), withSlips);

    internal static async Task<List<Problem>> ProblemsAsync(
        this MarketBooks books,
        IEnumerable<DeliveryYear> years,
        bool withSlips
    )
    {
        var found = new List<Problem>();
        foreach (var year in years.Cast<DeliveryYear?>().Prepend(null))
        {
            var problems = await books.RememberAsync("problems", year, (Book book) => Listed(book.FindProblems()));
            found.AddRange(problems.Problems);
            if (withSlips)
            {
                // A check of sense may ask which other years there are, which the common book knows.
                var slips = await books.RememberAsync($"slips {year}", [year, null], "", () =>
                    books.ReadAsync(year, (Book book) => Listed(book.FindSlips()))
                );
                found.AddRange(slips.Problems);
            }
        }

        return [.. found.GroupBy(problem => Keys.Of(ColumnsOf(problem))).Select(Joined).InOrder(ColumnsOf)];
    }

    private static ListProblemsResponse Listed(IEnumerable<Problem> problems) => new() { Problems = { problems } };

    private static string[] ColumnsOf(Problem row) => [row.Table, row.Key, row.Column, row.Message, row.Start, row.End];

    /// <summary>A problem that several books report withholds all that any of them says.</summary>
    private static Problem Joined(IEnumerable<Problem> alike)
    {
        var reports = alike.Distinct().ToList();
        if (reports.Count == 1)
        {
            return reports[0];
        }

        // One that does not say what it withholds puts all money of its days in doubt.
        if (reports.Find(report => report.Withholds.Count == 0 && !report.WithholdsNothing) is { } widest)
        {
            return widest;
        }

        var joined = new Problem(reports[0]);
        joined.Withholds.Clear();
        return joined.Withholding(reports.SelectMany(report => report.Withholds).Distinct());
    }
}
