using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;

namespace Capsettle.Commitments;

/// <summary>A resource, buy bid or Locational UCAP: a point in the graph that requests make.</summary>
public readonly record struct Asset(SourceType Type, string Id)
{
    public static Asset Resource(string id) => new(SourceType.Resource, id);
}

/// <summary>
/// Works out prices, positions and verdicts. The unit of work is a year of prices, or a group of assets that requests
/// connect in one year. Every book is given all filings, bids and sales, since one may name another of any year. A
/// year's book judges its own filings, and the common book keeps what no year decides.
/// </summary>
public sealed partial class CommitmentsBook : Book
{
    private readonly HashSet<Asset> touched;
    private readonly HashSet<string> touchedFilings;
    private readonly HashSet<string> touchedTables;
    private readonly HashSet<DeliveryYear> touchedYears;

    private readonly Index<string, Capacity> capacityOf;
    private readonly Index<string, Clearing> clearingsOf;
    private readonly Index<string, Transfer> transfersOf;
    private readonly Index<string, LocationalUcap> salesOf;
    private readonly Index<string, Relief> reliefOf;
    private readonly Index<string, Interval> intervalsOf;
    private readonly Index<string, Request> requestsToReplace;
    private readonly Index<Asset, Request> requestsToUse;
    private readonly Index<string, Factor> factorsOf;
    private readonly Index<string, Position> positionsOf;
    private readonly Index<string, Verdict> verdictsOf;
    private readonly Index<string, UnitTransfer> unitTransfersOf;
    private readonly Index<string, FrrUpdate> frrUpdatesOf;
    private readonly Index<(string Resource, int Year), Departure> departuresOf;
    private readonly Table<Nomination> nominations;
    private readonly Table<RuleChoice> choices;
    private readonly Table<Holiday> holidays;
    private readonly Table<Schedule> schedules;
    private readonly Table<ImportCapability> capabilities;
    private readonly Output<YearNote> notes;
    private readonly Output<RuleSet> ruleSets;
    private readonly Output<Places> places;
    private readonly Output<OwnSeller> ownSellers;
    private readonly Output<OwnStake> ownStakes;
    private readonly Table<YearTerms> yearTerms;
    private readonly Index<ResourceType, Resource> resourcesByType;
    private readonly Output<ZonalTerms> zonalTerms;
    private readonly Output<ClearedBid> clearedBids;
    private readonly Output<Departure> departures;
    private readonly Output<ParameterTable> parameterTables;

    // How many rows of commitments name each auction.
    private readonly Dictionary<(DeliveryYear Year, string Auction), int> clearingsByAuction = [];
    private Rulebook? rulebook;

    public CommitmentsBook()
    {
        touched = Touched<Asset>();
        touchedFilings = Touched<string>();
        touchedTables = Touched<string>();
        touchedYears = Touched<DeliveryYear>();
        touchedEmergencyDays = Touched<DateSpan>();
        Resources = Facts<ResourceFact, Resource>(Resource.From).Touches(row => touched.Add(Asset.Resource(row.Id)));
        capacityOf = ByResource(Facts<CapacityFact, Capacity>(Capacity.From), row => row.Resource);
        var clearings = Facts<CommitmentFact, Clearing>(Clearing.From);
        clearingsOf = ByResource(clearings, row => row.Resource);
        clearings.Watch(
            (_, before, after) =>
            {
                CountClearing(before, -1);
                CountClearing(after, 1);
            }
        );
        transfersOf = ByResource(Facts<TransferFact, Transfer>(Transfer.From), row => row.Resource);
        reliefOf = ByResource(Facts<ReliefFact, Relief>(Relief.From), row => row.Resource);
        intervalsOf = ByResource(Facts<IntervalFact, Interval>(Interval.From), row => row.Resource);
        factorsOf = ByResource(Receives<Factor>(), row => row.Resource);
        nominations = Receives<Nomination>().Touches(row => touched.Add(Asset.Resource(row.Resource)));
        BuyBids = Facts<BuyBidFact, BuyBid>(BuyBid.From).Touches(row => touched.Add(new(SourceType.BuyBid, row.Id)));
        Sales = Facts<LocationalUcapFact, LocationalUcap>(LocationalUcap.From)
            .Touches(row => touched.Add(new(SourceType.LocationalUcap, row.Id)));
        salesOf = ByResource(Sales, row => row.Resource);
        Requests = Facts<ReplacementFact, Request>((fact, row) => IfOfTheYear(Request.From(fact, row)))
            .Touches(row => touched.Add(new(row.SourceType, row.Source)));
        requestsToReplace = ByResource(Requests, row => row.Resource);
        requestsToUse = Requests.By(row => new Asset(row.SourceType, row.Source));
        ZonePrices = Facts<ZonalPriceFact, ZonePrice>(ZonePrice.From);
        FrrRequirements = Facts<FrrRequirementFact, InternalRequirement>(InternalRequirement.From);
        yearTerms = Receives<YearTerms>();
        resourcesByType = Resources.By(row => row.Type);
        zonalTerms = Publishes<ZonalTerms>();
        clearedBids = Publishes<ClearedBid>();
        Approvals = Facts<ApprovalFact, Approval>(Approval.From).Touches(row => touchedFilings.Add(row.Id));
        PricesOf = Facts<PriceFact, Price>(Price.From).Touches(row => touchedYears.Add(row.Year)).By(row => row.Year);
        UnitTransfers = Facts<UnitTransferFact, UnitTransfer>((fact, row) => IfOfTheYear(UnitTransfer.From(fact, row)));
        FrrUpdates = Facts<FrrUpdateFact, FrrUpdate>((fact, row) => IfOfTheYear(FrrUpdate.From(fact, row)));
        unitTransfersOf = ByResource(UnitTransfers, row => row.Resource);
        frrUpdatesOf = ByResource(FrrUpdates, row => row.Resource);
        DepartedSitesOf = Facts<DepartedSiteFact, DepartedSite>(DepartedSite.From)
            .Touches(row => touchedFilings.Add(row.Request))
            .By(row => row.Request);
        choices = Facts<RulesFact, RuleChoice>(RuleChoice.From).Touches(row => TouchRulebook(row.Fact));
        Areas = Facts<LdaFact, Area>(Area.From).Touches(row => TouchRulebook(row.Fact));
        holidays = Facts<HolidayFact, Holiday>(Holiday.From).Touches(row => TouchRulebook(row.Fact));
        schedules = Facts<ScheduleFact, Schedule>(Schedule.From).Touches(row => TouchRulebook(row.Fact));
        capabilities = Facts<ImportCapabilityFact, ImportCapability>(ImportCapability.From)
            .Touches(row => TouchRulebook(row.Fact));
        OwnFacts = Facts<OwnFactsFact, OwnFacts>(Rules.OwnFacts.From).Touches(row => TouchRulebook(row.Fact));
        Emergencies = Facts<EmergencyFact, Emergency>(Emergency.From)
            .Touches(row => touchedEmergencyDays.Add(row.Span.Days));
        lowestOutputs = Receives<LowestOutput>()
            .Touches(hour => touchedEmergencyDays.Add(MarkSpan.HourOf(new TimeMark(hour.Mark)).Days));
        emergencyDays = Publishes<EmergencyDay>();
        Parameters = Facts<LdaParameterFact, PlanningParameters>(PlanningParameters.From);
        parameterTables = Publishes<ParameterTable>();
        ownSellers = Publishes<OwnSeller>();
        ownStakes = Publishes<OwnStake>();
        ruleSets = Publishes<RuleSet>();
        places = Publishes<Places>();
        departures = Publishes<Departure>();
        departuresOf = departures.By(row => (row.Resource, row.Year));
        Listings = Publishes<Listing>();
        notes = Publishes<YearNote>();
        PriceTables = Publishes<PriceTable>();
        Positions = Publishes<Position>();
        Verdicts = Publishes<Verdict>();
        positionsOf = Positions.By(row => row.Resource);
        verdictsOf = Verdicts.By(row => row.Resource);
    }

    public Rulebook Rulebook =>
        rulebook ??= new(
            LdaTree.Of([.. Areas.Rows.Select(row => (row.Lda, row.Parent))]),
            BusinessDays.With(holidays.Rows.Select(row => row.Day)),
            [.. choices.Rows],
            [.. schedules.Rows],
            [.. capabilities.Rows]
        );

    public LdaTree Tree => Rulebook.Tree;

    public Table<OwnFacts> OwnFacts { get; }

    public Table<Area> Areas { get; }

    public Table<PlanningParameters> Parameters { get; }

    public Table<Resource> Resources { get; }

    public Table<BuyBid> BuyBids { get; }

    public Table<ZonePrice> ZonePrices { get; }

    public Table<InternalRequirement> FrrRequirements { get; }

    public Table<LocationalUcap> Sales { get; }

    public Table<Request> Requests { get; }

    public Table<UnitTransfer> UnitTransfers { get; }

    public Table<FrrUpdate> FrrUpdates { get; }

    public Table<Approval> Approvals { get; }

    /// <summary>The departed sites, by the id of their request.</summary>
    public Index<string, DepartedSite> DepartedSitesOf { get; }

    public Index<DeliveryYear, Price> PricesOf { get; }

    public Output<Listing> Listings { get; }

    public Output<PriceTable> PriceTables { get; }

    public Output<Position> Positions { get; }

    public Output<Verdict> Verdicts { get; }

    /// <summary>Every resource that any fact names, received or not.</summary>
    public IEnumerable<string> NamedResources =>
        Resources
            .Rows.Select(row => row.Id)
            .Concat([
                .. capacityOf.Groups,
                .. clearingsOf.Groups,
                .. transfersOf.Groups,
                .. salesOf.Groups,
                .. reliefOf.Groups,
                .. intervalsOf.Groups,
                .. requestsToReplace.Groups,
            ])
            .Concat([.. unitTransfersOf.Groups, .. frrUpdatesOf.Groups])
            .Distinct();

    /// <summary>In a market of one seller's own facts: the sellers that own or owe anything in any year.</summary>
    internal IEnumerable<string> Holders => notes.Rows.SelectMany(note => note.Sellers);

    private bool SendsTrades => zonalTerms.Rows.Any(terms => terms.WithTrades);

    public override DeliveryYear? YearOf(Question question) =>
        question.Topic == Question.Verdict ? FilingsOf(question.Request).FirstOrDefault()?.Year : base.YearOf(question);

    /// <summary>A filing, and whatever only a filing reads, concerns just the years that they name.</summary>
    public override IEnumerable<DeliveryYear>? YearsAffectedBy(Entry? before, Entry after)
    {
        IEnumerable<Filing>? readers = after.Body switch
        {
            Fact { Approvals: { } row } => FilingsOf(row.Id),
            Fact { DepartedSites: { } row } => FilingsOf(row.Replacement),
            Fact { BuyBids: { } row } => requestsToUse[new Asset(SourceType.BuyBid, row.Id)],
            Fact { LocationalUcap: { } row } => requestsToUse[new Asset(SourceType.LocationalUcap, row.Id)],
            Fact { Replacements: not null } or Fact { UnitTransfers: not null } or Fact { FrrUpdates: not null } => [],
            _ => null,
        };
        return readers
            ?.Select(filing => filing.Year)
            .Concat(Reach.YearsNamedBy(before))
            .Concat(Reach.YearsNamedBy(after));
    }

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.CommitmentsExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindProblems() => new CommitmentsAudit(this).Problems();

    public override IEnumerable<Problem> FindSlips() => new CommitmentsSense(this).Find();

    /// <summary>
    /// The filings with an id. There are several only where two tables use one id, which is a problem.
    /// </summary>
    public IEnumerable<Filing> FilingsOf(string id) =>
        new Filing?[] { Requests[Keys.Of(id)], UnitTransfers[Keys.Of(id)], FrrUpdates[Keys.Of(id)] }.OfType<Filing>();

    /// <summary>The groups that hold any of these assets, each once.</summary>
    public IEnumerable<Group> GroupsOf(IEnumerable<Asset> assets)
    {
        var seen = new HashSet<Asset>();
        var importers = Importers();
        return assets.Where(seen.Add).Select(asset => GroupOf(asset, seen, importers));
    }

    /// <summary>
    /// Judges a group's filings. Null while elcc has yet to answer for one of its resources. The answer touches the
    /// group again.
    /// </summary>
    public RequestProcessor? Judge(Group group) =>
        group.Files.All(file => file.Resource is null || !file.IsInUse || file.FactorOf(file.Year) is not null)
            ? new RequestProcessor(group, Rulebook)
            : null;

    /// <summary>
    /// Whether a resource's facts may conflict; if not, the audit need not judge its group again. A conflict leaves a
    /// gap in the position, unless it is only worth a warning, as relief or an approved request that overshoots is.
    /// </summary>
    internal bool MayConflict(ResourceFile file) =>
        file.Relief.Count > 0
        || file.HasTransferAtOwnPrice
        || positionsOf[file.Id].Any(position => position.Gaps.Count > 0)
        || (file.Requests.Count > 0 && verdictsOf[file.Id].Any(verdict => verdict.Status == Verdict.Approved));

    internal IReadOnlyList<Capacity> CapacityOf(string resource) => capacityOf[resource];

    internal IReadOnlyList<Clearing> ClearingsOf(string resource) => clearingsOf[resource];

    internal IReadOnlyList<Transfer> TransfersOf(string resource) => transfersOf[resource];

    /// <summary>Whether any of a resource's commitments or ICAP move between sellers.</summary>
    internal bool HasTransfers(string resource) => transfersOf[resource].Count + unitTransfersOf[resource].Count > 0;

    internal bool IsSourceOfARequest(Asset asset) => requestsToUse[asset].Count > 0;

    protected override void Recompute()
    {
        if (Year is { } year)
        {
            Recompute(year);
            return;
        }

        if (touchedTables.Count > 0)
        {
            PublishRulebook();
        }

        foreach (var asset in touched.Where(asset => asset.Type == SourceType.Resource))
        {
            TakeBackWhatHasNoFact(asset.Id);
        }
    }

    private T? IfOfTheYear<T>(T filing)
        where T : Filing => Year is null || Year == filing.Year ? filing : null;

    private void Recompute(DeliveryYear year)
    {
        if (touchedTables.Count > 0)
        {
            touchedYears.UnionWith(PricesOf.Groups);
            touched.UnionWith(NamedResources.Select(Asset.Resource));
        }

        if (touchedYears.Count > 0)
        {
            PriceTables.Publish(year.ToString(), PriceTableOf(year));
        }

        parameterTables.Publish(year.ToString(), PlanningParameters.TableOf(year, Parameters.Rows, Tree));
        PublishZonalTerms(year);
        PublishBids(year);
        RecomputeEmergencies(year);
        touched.UnionWith(touchedFilings.SelectMany(FilingsOf).Select(filing => Asset.Resource(filing.Resource)));
        if (touched.Count > 0)
        {
            // Importing requests share one import limit. When one stops importing it frees room for the others,
            // but is no longer linked to them, so every importer is judged again after any change.
            touched.UnionWith(Importers());
        }

        foreach (var group in GroupsOf(touched))
        {
            foreach (var file in group.Files)
            {
                PublishListing(file.Id, file.IsInUse);
                if (OwnFacts.Rows.Count + ownStakes.Rows.Count > 0)
                {
                    ownStakes.Publish(Keys.Of(file.Id, year.StartYear), OwnStakes.Of(file));
                }
            }

            if (Judge(group) is { } processor)
            {
                Publish(processor);
            }
        }

        notes.Publish(year.ToString(), OwnFacts.Rows.Count == 0 ? null : NoteOf(year));
    }

    /// <summary>A year that bills penalties alone seldom needs its trades, and then they are not sent.</summary>
    private void PublishZonalTerms(DeliveryYear year)
    {
        var hasPrd = resourcesByType[ResourceType.PriceResponsiveDemand].Any(resource => FileOf(resource.Id).IsInUse);
        var wholeBill = yearTerms[year.ToString()] is { WholeBill: true };
        var terms = Zones.TermsOf(year, ZonePrices.Rows, FrrRequirements.Rows, Tree, wholeBill, hasPrd);
        if (terms is { WithTrades: true } != SendsTrades)
        {
            touched.UnionWith(clearingsOf.Groups.Concat(transfersOf.Groups).Select(Asset.Resource));
            touched.UnionWith(BuyBids.Rows.Select(bid => new Asset(SourceType.BuyBid, bid.Id)));
        }

        zonalTerms.Publish(year.ToString(), terms);
    }

    private void PublishBids(DeliveryYear year)
    {
        foreach (var asset in touched.Where(asset => asset.Type == SourceType.BuyBid))
        {
            var bid = BuyBids[Keys.Of(asset.Id)];
            clearedBids.Publish(
                Keys.Of(asset.Id, year.StartYear),
                SendsTrades && bid?.Year == year ? Trades.Of(bid) : null
            );
        }
    }

    private YearNote? NoteOf(DeliveryYear year)
    {
        var sellers = Positions.Rows.SelectMany(position => position.Holdings, (_, holding) => holding.Seller);
        var note = new YearNote
        {
            Year = year.StartYear,
            Sellers = { sellers.Distinct().Order(StringComparer.Ordinal) },
        };
        return note.Sellers.Count == 0 ? null : note;
    }

    /// <summary>The common book's part of a resource's results. A year's book sees neither other years nor their filings.</summary>
    private void TakeBackWhatHasNoFact(string resource)
    {
        PublishListing(resource, isInUse: false);

        // An earlier build kept one stake for all years.
        if (ownStakes.Rows.Count > 0)
        {
            ownStakes.Publish(Keys.Of(resource), null);
        }

        if (verdictsOf[resource].Count > 0)
        {
            Filing[] filings =
            [
                .. requestsToReplace[resource],
                .. unitTransfersOf[resource],
                .. frrUpdatesOf[resource],
            ];
            var filed = filings.Select(filing => Keys.Of(resource, filing.Id, filing.Fact.Table));
            verdictsOf.KeysIn(resource).Except(filed).ToList().ForEach(key => Verdicts.Publish(key, null));
        }
    }

    /// <summary>Each year's book adds or removes its own year, and leaves the others as they stand.</summary>
    private void PublishListing(string id, bool isInUse)
    {
        var key = Keys.Of(id);
        if (Resources[key] is not { } resource)
        {
            Listings.Publish(key, null);
            return;
        }

        var years = Listings[key]?.Years.ToList() ?? [];
        if (Year is { StartYear: var own })
        {
            years.Remove(own);
            if (isInUse)
            {
                years.Add(own);
                years.Sort();
            }
        }

        var listing = new Listing
        {
            Resource = id,
            Type = resource.Type.Name(),
            ElccClass = resource.ElccClass,
            Years = { years },
        };
        Listings.Publish(key, listing);
    }

    private PriceTable? PriceTableOf(DeliveryYear year)
    {
        var clearedIn = clearingsByAuction.Keys.Where(key => key.Year == year).Select(key => key.Auction);
        return PricesOf[year] is { Count: > 0 } rows ? Prices.Of(year, rows, clearedIn, Tree) : null;
    }

    /// <summary>A year's prices are worked out again when it gains or loses an auction.</summary>
    private void CountClearing(Clearing? row, int change)
    {
        if (row is null)
        {
            return;
        }

        var auction = (row.Year, row.Auction);
        var before = clearingsByAuction.GetValueOrDefault(auction);
        clearingsByAuction[auction] = before + change;
        if (before + change == 0)
        {
            clearingsByAuction.Remove(auction);
        }

        if (before == 0 || before + change == 0)
        {
            touchedYears.Add(row.Year);
        }
    }

    private void TouchRulebook(Source fact)
    {
        rulebook = null;
        touchedTables.Add(fact.Table);
    }

    private void PublishRulebook()
    {
        // A second row is a problem. Until it is mended the first name stands, whatever the order of arrival.
        var ownSeller = OwnFacts.Rows.Select(row => row.Seller).Min(StringComparer.Ordinal);
        ownSellers.Publish("", ownSeller is null ? null : new OwnSeller { Seller = ownSeller });
        places.Publish("", Areas.Rows.Count == 0 ? null : new Places { Ldas = { Tree.Names } });
        ruleSets.Replace(
            [.. ruleSets.Rows.Select(KeyOf)],
            choices.Rows.Select(choice => new RuleSet
            {
                Year = choice.Year?.StartYear ?? 0,
                Manual18 = { choice.Manual18.Select(Terms.Name) },
            }),
            KeyOf
        );

        static string KeyOf(RuleSet rules) => RuleSet.KeyOf(rules.Year == 0 ? null : new DeliveryYear(rules.Year));
    }

    /// <summary>
    /// The resources whose requests draw on import capability. They share it, so they are judged as one group.
    /// </summary>
    private HashSet<Asset> Importers() =>
        capabilities.Rows.Count == 0
            ? []
            : [.. Requests.Rows.Where(IsImport).Select(request => Asset.Resource(request.Resource))];

    private bool IsImport(Request request) =>
        request.Days is { } days
        && Resources[Keys.Of(request.Resource)] is { } replaced
        && LdaOfSource(request) is { } lda
        && Rulebook.LdasEntered(DeliveryYear.Of(days.Start), lda, replaced.Lda).Count > 0;

    private string? LdaOfSource(Request request) =>
        request.SourceType switch
        {
            SourceType.BuyBid => BuyBids[Keys.Of(request.Source)]?.Lda,
            SourceType.LocationalUcap => Sales[Keys.Of(request.Source)] is { } sale
                ? Resources[Keys.Of(sale.Resource)]?.Lda
                : null,
            _ => Resources[Keys.Of(request.Source)]?.Lda,
        };

    private void Publish(RequestProcessor processor)
    {
        foreach (var ledger in processor.Ledgers)
        {
            var file = ledger.File;
            var position = file is { Resource: not null, IsInUse: true }
                ? Rules.Positions.Of(ledger, file.Resource, file.FactorOf(file.Year)!, Rulebook, processor.WaitsFor)
                : null;
            if (SendsTrades)
            {
                position?.Trades.Add(Trades.Of(file));
            }

            Positions.Publish(Keys.Of(file.Id, file.Year.StartYear), position);
            foreach (var verdict in processor.Verdicts.Where(verdict => verdict.Resource == file.Id))
            {
                Verdicts.Publish(Keys.Of(file.Id, verdict.Id, verdict.Table), verdict);
            }

            departures.Replace(
                departuresOf.KeysIn((file.Id, file.Year.StartYear)),
                file is { Resource: { } resource, Requests.Count: > 0 }
                    ? processor.Departures(resource, id => DepartedSitesOf[id])
                    : [],
                departure => Keys.Of(file.Id, departure.Replacement, departure.Site)
            );
        }
    }

    private Group GroupOf(Asset first, HashSet<Asset> seen, HashSet<Asset> importers)
    {
        var files = new List<ResourceFile>();
        var bids = new List<BuyBid>();
        var requests = new List<Request>();
        var queue = new Queue<Asset>([first]);
        while (queue.TryDequeue(out var asset))
        {
            var neighbours = requestsToUse[asset].Select(request => Asset.Resource(request.Resource)).ToList();
            switch (asset.Type)
            {
                case SourceType.Resource:
                    files.Add(FileOf(asset.Id));
                    requests.AddRange(requestsToReplace[asset.Id]);
                    neighbours.AddRange(
                        requestsToReplace[asset.Id].Select(request => new Asset(request.SourceType, request.Source))
                    );
                    neighbours.AddRange(
                        salesOf[asset.Id].Select(sale => new Asset(SourceType.LocationalUcap, sale.Id))
                    );
                    break;
                case SourceType.BuyBid when BuyBids[Keys.Of(asset.Id)] is { } bid:
                    bids.Add(bid);
                    break;
                case SourceType.LocationalUcap when Sales[Keys.Of(asset.Id)] is { } sale:
                    neighbours.Add(Asset.Resource(sale.Resource));
                    break;
            }

            if (importers.Contains(asset))
            {
                neighbours.AddRange(importers);
                importers.Clear();
            }

            neighbours.FindAll(seen.Add).ForEach(queue.Enqueue);
        }

        var ids = requests.Concat(files.SelectMany(file => file.Amendments)).Select(filing => filing.Id).Distinct();
        return new Group(files, bids, requests, [.. ids.Select(id => Approvals[Keys.Of(id)]).OfType<Approval>()]);
    }

    private Nomination? NominationOf(string resource) =>
        nominations.Rows.Count == 0 ? null : nominations[Keys.Of(resource, Year!.Value.StartYear)];

    private ResourceFile FileOf(string id) =>
        new(
            id,
            Year!.Value,
            Resources[Keys.Of(id)],
            RegisteredIcap.Completing(capacityOf[id], Resources[Keys.Of(id)], NominationOf(id)),
            clearingsOf[id],
            transfersOf[id],
            salesOf[id],
            reliefOf[id],
            IntervalsOf(id),
            [.. requestsToReplace[id], .. requestsToUse[Asset.Resource(id)]],
            factorsOf[id],
            [.. unitTransfersOf[id], .. frrUpdatesOf[id]]
        )
        {
            OwnSeller = ownSellers[""],
        };

    private Index<string, T> ByResource<T>(Table<T> table, Func<T, string> resourceOf)
        where T : class => table.Touches(row => touched.Add(Asset.Resource(resourceOf(row)))).By(resourceOf);
}
