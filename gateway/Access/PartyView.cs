using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf;

namespace Capsettle.Gateway.Access;

/// <summary>Which facts a seller or LSE may see: the market's posted ones, those that name it, and those of its resources. Anything else is hidden.</summary>
internal sealed class PartyView
{
    private static readonly string[] PostedTables =
    [
        "years",
        "class_ratings",
        "prices",
        "zones",
        "zonal_prices",
        "rules",
        "ldas",
        "holidays",
        "schedule",
        "import_capability",
        "posted_totals",
        "emergencies",
        "lda_parameters",
        "posted_intervals",
    ];
    private static readonly string[] SellerColumns = ["seller", "from_seller", "to_seller", "buyer", "party"];
    private static readonly string[] DateColumns = ["date", "start", "time"];

    private readonly Party party;
    private readonly ILookup<string, DeliveryYear> yearsHeld;

    private PartyView(Party party, IEnumerable<PositionRow> positions)
    {
        this.party = party;
        Facts = new FactLookup(party);
        yearsHeld = positions.Where(IsStake).ToLookup(row => row.Resource, row => DeliveryYear.Of(row.Start.ToDate()));
    }

    public static IReadOnlyList<string> RequestTables { get; } = ["replacements", "unit_transfers", "frr_updates"];

    public FactLookup Facts { get; }

    public static async Task<PartyView> OfAsync(Party party) =>
        new(
            party,
            (
                await Task.WhenAll(
                    party.Caller.Sellers.Select(seller => PositionsAsync(party, new ListRequest { Seller = seller }))
                )
            ).SelectMany(rows => rows)
        );

    /// <summary>Whether it owns or owes on a resource in a delivery year; with no year, in any.</summary>
    public bool Holds(string resource, DeliveryYear? year = null) =>
        year is { } one ? yearsHeld[resource].Contains(one) : yearsHeld.Contains(resource);

    /// <summary>The answer is the same for another's resource as for none. A blank is left for the service to judge.</summary>
    public void RequireHeld(string resource)
    {
        if (resource.Length > 0 && !Holds(resource))
        {
            throw Refusal.Forbidden($"resource: no seller of {party.Caller.Name} owns or owes on it.");
        }
    }

    public async ValueTask<bool> ShowsAsync(RecordedFact recorded) =>
        recorded.Fact.Withdrawn
            ? await ShowsAsync(FactTable.Of(recorded.Fact)!.Name, recorded.Key)
            : await ShowsAsync(recorded.Fact);

    public async ValueTask<bool> ShowsAsync(string table, string key) =>
        PostedTables.Contains(table) || await ShowsAsync(await Facts.LastAsync(table, key));

    public async ValueTask<bool> ShowsAsync(Fact? fact) =>
        fact is not null
        && FactTable.Of(fact) is { } table
        && (PostedTables.Contains(table.Name) || await OwnsAsync(table, table.RowOf(fact)));

    /// <summary>Whether it holds a resource that no other seller has a part in.</summary>
    public async ValueTask<bool> HoldsAloneAsync(string resource)
    {
        if (!Holds(resource))
        {
            return false;
        }

        var positions = await PositionsAsync(party, new ListRequest { Resource = resource });
        return positions.TrueForAll(row => party.Is(Roles.Seller, row.Seller));
    }

    public Task<PartyGaps> GapsAsync() => PartyGaps.OfAsync(party, this);

    private static Task<List<PositionRow>> PositionsAsync(Party party, ListRequest filter) =>
        Page.AllAsync(
            new ListRequest(filter) { Market = party.Market },
            async page => await party.Peers.Commitments.ListPositionsAsync(page, cancellationToken: party.Cancel),
            reply => (reply.Positions, reply.NextPageToken)
        );

    /// <summary>Merely naming a resource in a request gives a seller no stake in it.</summary>
    private static bool IsStake(PositionRow row) =>
        row.IcapMw.Length > 0 || (decimal.TryParse(row.CommitmentMw, out var owed) && owed > 0);

    private static DeliveryYear? YearOf(string? date) =>
        date is { Length: >= 10 } && DateOnly.TryParseExact(date[..10], "O", out var day) ? DeliveryYear.Of(day) : null;

    private static DeliveryYear? YearOf(IMessage row) =>
        DeliveryYear.TryParse(row.Text("delivery_year") ?? "", out var year)
            ? year
            : YearOf(DateColumns.Select(row.Text).FirstOrDefault(text => text is not null));

    /// <summary>A row that names its parties is theirs alone, even on a resource that others share.</summary>
    private async ValueTask<bool> OwnsAsync(FactTable table, IMessage row)
    {
        if (row is PostedLineFact posted)
        {
            return party.Is(Roles.Seller, posted.Party) || party.Is(Roles.Lse, posted.Party);
        }

        if (
            SellerColumns.Select(row.Text).OfType<string>().Where(name => name != "").ToList() is { Count: > 0 } sellers
        )
        {
            return sellers.Exists(seller => party.Is(Roles.Seller, seller));
        }

        return row.Text(Roles.Lse) is { } lse ? party.Is(Roles.Lse, lse)
            : row.Text("resource") is { } resource ? Holds(resource, YearOf(row))
            : (table.Name == "approvals" ? row.Text("id") : row.Text("replacement")) is { } request
                ? (await RequestTables.KeepAsync(name => ShowsAsync(name, Keys.Of(request)))).Count > 0
            : YearOf(row) is not { } year ? false
            : row.Text("registration") is { } registration ? await OwnsRegistrationAsync(registration, year)
            : row.Text("site") is { } site && await ShowsAsync("sites", Keys.Of(site, year.StartYear));
    }

    private ValueTask<bool> OwnsRegistrationAsync(string registration, DeliveryYear year) =>
        ShowsAsync("registrations", Keys.Of(registration, year.StartYear));
}
