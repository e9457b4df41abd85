using System.Security.Cryptography;
using Capsettle.Contracts;
using Capsettle.Market;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>Filters, order and pages for every list.</summary>
public static class Page
{
    public const int Usual = 1000;
    public const int Largest = 50_000;

    private const int MostRestarts = 5;

    public static int Size(int asked, int usual = Usual, int largest = Largest)
    {
        if (asked < 0)
        {
            throw Refusal.Invalid("page_size: it cannot be negative.");
        }

        return Math.Min(asked == 0 ? usual : asked, largest);
    }

    /// <summary>
    /// One page of a list, and the next page's token. A token holds for as long as the rows already given still begin
    /// the list. So the pages together are exactly the list as it stood at the last of them.
    /// </summary>
    /// <param name="version">Changes whenever the list may have changed.</param>
    public static (List<T> Rows, string Next) Of<T>(
        IEnumerable<T> rows,
        ListRequest request,
        long version,
        int largest = Largest
    )
        where T : IMessage => Of(rows, request, version, rowsOf: page => page, largest);

    /// <summary>The same, where <paramref name="rowsOf"/> makes one row from each source, a page at a time.</summary>
    public static (List<TRow> Rows, string Next) Of<TSource, TRow>(
        IEnumerable<TSource> sources,
        ListRequest request,
        long version,
        Func<List<TSource>, List<TRow>> rowsOf,
        int largest = Largest
    )
        where TRow : IMessage
    {
        var size = Size(request.PageSize, largest: largest);
        var start = PageToken.AtStart(request, version);
        var token = request.PageToken.Length == 0 ? start : PageToken.Parse(request.PageToken);
        var isSameState = token.State == start.State;
        using var rest = (isSameState ? sources.Skip(token.RowsGiven) : sources).GetEnumerator();

        // After a commit, the rows before this page are read again, and must be those that were given.
        var reached = isSameState ? token : start;
        while (reached.RowsGiven < token.RowsGiven)
        {
            var earlier = Take(rest, Math.Min(Usual, token.RowsGiven - reached.RowsGiven));
            if (earlier.Count == 0)
            {
                break;
            }

            reached = reached.After(rowsOf(earlier));
        }

        if (!reached.HasGivenTheSameAs(token))
        {
            throw PageToken.Overtaken();
        }

        var page = rowsOf(Take(rest, size));
        return (page, rest.MoveNext() ? reached.After(page).ToString() : "");
    }

    /// <summary>Every row of a list, a page at a time.</summary>
    public static async Task<List<T>> AllAsync<TReply, T>(
        ListRequest request,
        Func<ListRequest, Task<TReply>> list,
        Func<TReply, (IEnumerable<T> Rows, string Next)> rowsOf
    )
    {
        var all = new List<T>();
        request = new ListRequest(request) { PageSize = Largest, PageToken = "" };
        var restarts = 0;
        while (true)
        {
            try
            {
                var (rows, next) = rowsOf(await list(request));
                all.AddRange(rows);
                request.PageToken = next;
                if (request.PageToken.Length == 0)
                {
                    return all;
                }
            }
            catch (RpcException changed) when (changed.StatusCode == StatusCode.Aborted && ++restarts <= MostRestarts)
            {
                all = [];
                request.PageToken = "";
            }
        }
    }

    /// <summary>
    /// The version of a list that several services make up, and that so has none of its own: a digest that every
    /// replica works out alike.
    /// </summary>
    public static long VersionOf(IEnumerable<IMessage> rows) =>
        BitConverter.ToInt64(SHA256.HashData([.. rows.SelectMany(row => row.ToByteArray())])) & long.MaxValue;

    /// <summary>Sorts by columns of text, in ordinal order.</summary>
    public static IEnumerable<T> InOrder<T>(this IEnumerable<T> rows, Func<T, string[]> columns) =>
        rows.OrderBy(columns, ColumnOrder.Instance);

    /// <summary>A blank filter admits everything.</summary>
    public static bool Admits(this string filter, string value) => filter.Length == 0 || filter == value;

    /// <summary>The days that a list is limited to.</summary>
    public static DateSpan Days(this ListRequest request)
    {
        var start = Day("start", request.Start, DateOnly.MinValue);
        var end = Day("end", request.End, DateOnly.MaxValue);
        return start <= end
            ? new DateSpan(start, end)
            : throw Refusal.Invalid($"end: {request.End} is before the start, {request.Start}.");

        static DateOnly Day(string field, string text, DateOnly blank)
        {
            if (text.Length == 0)
            {
                return blank;
            }

            return DateOnly.TryParseExact(text, "O", out var day)
                ? day
                : throw Refusal.Invalid($"{field}: '{text}' is not a date such as 2025-07-01.");
        }
    }

    /// <summary>The sellers' billed lines that a list is limited to.</summary>
    public static WithheldFilter SellersLines(this ListRequest request) =>
        new WithheldFilter(PartyRole.Seller, request.Seller)
        {
            Days = request.Days(),
            Resource = request.Resource,
        }.OfKind(request.Charge);

    /// <summary>A filter that names only a seller asks for no LSE's rows, and the other way round.</summary>
    public static bool AsksFor(this ListRequest request, PartyRole role) =>
        role == PartyRole.Seller
            ? request.Seller.Length > 0 || request.Lse.Length == 0
            : request.Lse.Length > 0 || request.Seller.Length + request.Resource.Length == 0;

    /// <summary>Blank for every party of the role.</summary>
    public static string PartyOf(this ListRequest request, PartyRole role) =>
        role == PartyRole.Seller ? request.Seller : request.Lse;

    /// <summary>The charge lines that a list is limited to, in its order.</summary>
    public static IEnumerable<ChargeLine> ChargesAmong(this ListRequest request, IEnumerable<ChargeLine> lines)
    {
        var days = request.Days();
        return lines
            .Where(line => request.Charge.Admits(line.Charge) && days.Meets(line.Start, line.End))
            .Where(line => request.Seller.Admits(line.Seller) && request.Resource.Admits(line.Resource))
            .InOrder(line =>
                [line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Start]
            );
    }

    /// <summary>The forfeits that a list is limited to.</summary>
    public static WithheldFilter SellersForfeits(this ListRequest request) =>
        request.SellersLines() with
        {
            Kinds = [LineKinds.ReliefForfeit],
        };

    /// <summary>The Non-Performance Charges and bonus credits that a list is limited to.</summary>
    public static WithheldFilter SellersPerformance(this ListRequest request) =>
        (request.SellersLines() with { Kinds = LineKinds.InInstalments }).OfKind(request.Charge);

    /// <summary>Whether a row's dates overlap these days. A blank date is no bound on that side.</summary>
    public static bool Meets(this DateSpan days, string start, string end) =>
        (start.Length == 0 || start.ToDate() <= days.End) && (end.Length == 0 || end.ToDate() >= days.Start);

    private static List<T> Take<T>(IEnumerator<T> rest, int most)
    {
        var taken = new List<T>();
        while (taken.Count < most && rest.MoveNext())
        {
            taken.Add(rest.Current);
        }

        return taken;
    }

    private sealed class ColumnOrder : IComparer<string[]>
    {
        public static readonly ColumnOrder Instance = new();

        public int Compare(string[]? x, string[]? y) => x.AsSpan().SequenceCompareTo(y, StringComparer.Ordinal);
    }
}
