using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Cli.Operating;

/// <summary>Each list of the API as a command, with the filters that it reads.</summary>
internal static class ListCommand
{
    public static Command Create() =>
        new("list", "List what a running market holds.")
        {
            Of<ListPositionsResponse>(
                "positions",
                "Each seller's position and available capacity.",
                "seller resource",
                market => market.Commitments.ListPositionsAsync
            ),
            Of<ListCommitmentsResponse>(
                "commitments",
                "Each seller's commitment in each product.",
                "seller resource",
                market => market.Commitments.ListCommitmentsAsync
            ),
            Of<ListPurchasesResponse>(
                "purchases",
                "What is left of buy bids and Locational UCAP.",
                "seller id",
                market => market.Commitments.ListPurchasesAsync
            ),
            Of<ListVerdictsResponse>(
                "verdicts",
                "The answer to each replacement request.",
                "seller resource id",
                market => market.Commitments.ListVerdictsAsync
            ),
            Of<ListPricesResponse>("prices", "Clearing prices; --id names an LDA.", "id", market =>
                market.Commitments.ListPricesAsync
            ),
            Of<ListComplianceResponse>(
                "compliance",
                "Each registration's compliance position.",
                "seller resource id",
                market => market.Testing.ListComplianceAsync
            ),
            Of<ListChargesResponse>(
                "charges",
                "Charge lines. Amounts are dollars a day.",
                "seller resource charge",
                market => market.Charges.ListChargesAsync
            ),
            Of<ListForfeitsResponse>("forfeits", "Auction credits given up for relief.", "seller resource", market =>
                market.Charges.ListForfeitsAsync
            ),
            Of<ListObligationsResponse>("obligations", "Each LSE's daily obligation.", "lse", market =>
                market.Allocation.ListObligationsAsync
            ),
            Of<ListCreditsResponse>("credits", "Each day's credits.", "lse charge", market =>
                market.Allocation.ListCreditsAsync
            ),
            Of<ListMarketLinesResponse>(
                "market-lines",
                "The market's own lines, such as auction credits. The party pays a positive amount each day.",
                "seller lse resource charge id",
                market => market.Allocation.ListMarketLinesAsync
            ),
            Of<ListBillResponse>(
                "bill",
                "Each party's lines, by the month that bills them; --id names a month.",
                "seller lse charge id",
                market => market.Allocation.ListBillAsync
            ),
            Of<ListPerformanceIntervalsResponse>(
                "performance-intervals",
                "Each interval of emergency, with its Balancing Ratio.",
                "seller resource",
                market => market.Allocation.ListPerformanceIntervalsAsync
            ),
            Of<ListPerformanceLinesResponse>(
                "performance-lines",
                "Expected and actual performance; --id names an interval by its time.",
                "seller resource id",
                market => market.Allocation.ListPerformanceLinesAsync
            ),
            Of<ListPerformanceTotalsResponse>(
                "performance-totals",
                "Non-Performance Charges and bonus credits by day, party and resource.",
                "seller resource",
                market => market.Allocation.ListPerformanceTotalsAsync
            ),
            Of<ListStopLossesResponse>(
                "stop-losses",
                "Each stop-loss, and how much of it is used.",
                "seller resource",
                market => market.Charges.ListStopLossesAsync
            ),
            Of<ListFrrAdditionsResponse>(
                "frr-additions",
                "What FRR entities must add under the physical election.",
                "seller",
                market => market.Testing.ListFrrAdditionsAsync
            ),
            Facts(),
        };

    private static Command Of<TReply>(
        string name,
        string description,
        string filters,
        Func<MarketClient, Func<ListRequest, CallOptions, AsyncUnaryCall<TReply>>> list
    )
        where TReply : IMessage
    {
        var command = new Command(name, description);
        var options = filters
            .Split(' ')
            .Append("start")
            .Append("end")
            .ToDictionary(
                filter => filter,
                filter => new Option<string>($"--{filter}")
                {
                    Description = filter switch
                    {
                        "start" => "Only rows with a day from this one on.",
                        "end" => "Only rows with a day up to this one.",
                        _ => $"Only this {filter}.",
                    },
                }
            );
        options.Values.ToList().ForEach(command.Add);
        return Server.Calling(command, async (parsed, market) =>
        {
            var request = new ListRequest();
            options
                .ToList()
                .ForEach(option =>
                    ListRequest
                        .Descriptor.Fields[option.Key]
                        .Accessor.SetValue(request, parsed.GetValue(option.Value) ?? "")
                );

            TReply? lastPage = default;
            var rows = await market.AllAsync(list(market), reply => RowsOf(lastPage = reply), request);
            if (lastPage is ListObligationsResponse obligations)
            {
                WriteUnknown(parsed.InvocationConfiguration.Error, obligations);
            }

            // On standard error, so that a program that reads the rows gets only rows.
            var wholeness = lastPage!.Descriptor.FindFieldByName("wholeness")?.Accessor.GetValue(lastPage);
            Summary.WriteNotice(parsed.InvocationConfiguration.Error, (Wholeness?)wholeness);
            var isAllWithheld = rows.Count == 0 && wholeness is Wholeness { IsWhole: false };
            return isAllWithheld ? ExitStatus.Done : parsed.PrintRows(rows);
        });
    }

    /// <summary>Every list's reply is its rows and then the next page's token.</summary>
    private static (IEnumerable<IMessage> Rows, string NextPageToken) RowsOf(IMessage reply)
    {
        var fields = reply.Descriptor.Fields;
        return ((IEnumerable<IMessage>)fields[1].Accessor.GetValue(reply), (string)fields[2].Accessor.GetValue(reply));
    }

    private static void WriteUnknown(TextWriter output, ListObligationsResponse obligations)
    {
        foreach (var row in obligations.Unknown)
        {
            output.WriteLine(
                TextTable.Printable(
                    $"{row.Lse}'s obligation from {row.Start} to {row.End} cannot be worked out: see the gaps."
                )
            );
        }
    }

    private static Command Facts()
    {
        var table = new Argument<string>("TABLE") { Description = "A table, such as capacity." };
        var key = new Option<string>("--key") { Description = "One fact's key columns, joined by bars." };
        return Server.Calling(
            new Command("facts", "Every revision of a table's facts, with when and by whom it was recorded.")
            {
                table,
                key,
            },
            async (parsed, market) =>
            {
                var request = new ListFactsRequest
                {
                    Market = market.Name,
                    Table = parsed.GetRequiredValue(table),
                    Key = parsed.GetValue(key) ?? "",
                };
                var facts = new List<RecordedFact>();
                while ((await market.Market.ListFactsAsync(request, market.Options)).Facts is { Count: > 0 } page)
                {
                    facts.AddRange(page);
                    request.After = page[^1].Entry;
                }

                return parsed.PrintRows(facts, "key", "recorded_at", "recorded_by", "fact");
            }
        );
    }
}
