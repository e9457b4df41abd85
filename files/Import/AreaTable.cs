using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>The headings by which one table of PJM's workbooks is known. Each of its rows gives an area a number.</summary>
internal sealed record AreaTable(Column Area, Column Number)
{
    public static readonly Column Year = Download.Column("delivery_year", CellKind.DeliveryYear, false, "DY");
    public static readonly Column Auction = Download.Column("auction", CellKind.Text, false);

    private static readonly Column Lda = Download.Column(
        "lda",
        CellKind.Zone,
        true,
        "LDA/External Source Zone",
        "Locational Deliverability Area",
        "region"
    );
    private static readonly Column Zone = Download.Column("zone", CellKind.Zone, true);

    public static AreaTable ClearingPrices { get; } =
        new(
            Lda,
            Needed(
                "price",
                "Resource Clearing Price",
                "Clearing Price",
                "RCP",
                "Capacity Performance Resource Clearing Price"
            )
        )
        {
            IsOfOneAuction = true,
            Other = Download.Column(
                "cleared_mw",
                CellKind.Number,
                false,
                "Resources Cleared (MW)",
                "Resources Cleared",
                "Cleared UCAP (MW)",
                "Total Resources Cleared for PJM LSEs (MW)"
            ),
        };

    /// <summary>All that cleared in an LDA, with the LDAs inside it.</summary>
    public static AreaTable ClearedMw { get; } =
        new(Lda, Needed("cleared_mw", "Total Annual Equivalent Resources Cleared [MW]")) { IsOfOneAuction = true };

    public static AreaTable ZonalPrices { get; } =
        new(Zone, Needed("price", "Final Zonal Capacity Price"))
        {
            Other = Needed("ctr_rate", "Final Zonal CTR Credit Rate ($/MW-UCAP Obligation-day)"),

            // The adjusted price is the one that load pays: it also funds the credits of price responsive demand.
            Preliminary = new(Zone, Needed("price", "Adjusted Preliminary Zonal Capacity Price"))
            {
                Other = Needed("ctr_rate", "Base Zonal CTR Credit Rate ($/MW-UCAP Obligation-day)"),
            },
        };

    public static AreaTable ScalingFactors { get; } =
        new(
            Zone,
            Needed(
                "scaling_factor",
                "Final Zonal RPM Scaling Factor",
                "Zonal RPM Scaling Factor",
                "Final Zonal Scaling Factor"
            )
        )
        {
            Preliminary = new(Zone, Needed("scaling_factor", "Base Zonal RPM Scaling Factor")),
        };

    public static AreaTable NetCone { get; } =
        new(
            Download.Column("lda", CellKind.Zone, true, "Zone/LDA"),
            Needed("net_cone_icap", "Net CONE, $/MW-Day, ICAP Price")
        )
        {
            Other = Download.Column("modeled", CellKind.Text, false, "LDA Modeled with VRR Curve"),
        };

    /// <summary>A third column that is read with the two.</summary>
    public Column? Other { get; init; }

    /// <summary>Whether its figures belong to one auction, and not to the whole delivery year.</summary>
    public bool IsOfOneAuction { get; init; }

    /// <summary>What a Base Residual Auction's workbook has in its place.</summary>
    public AreaTable? Preliminary { get; init; }

    /// <summary>The area is the first column, and the number the second.</summary>
    public TableSchema Schema =>
        Download.Schema("auction", [.. new[] { Area, Number, Other, Year, Auction }.OfType<Column>()]);

    /// <summary>The same table, with its numbers under a heading that the user names. Null leaves it as it is.</summary>
    public AreaTable Under(string? heading) =>
        heading is null ? this : this with { Number = Needed(heading, heading), Preliminary = null };

    private static Column Needed(string name, params string[] headings) =>
        Download.Column(name, CellKind.Number, true, headings);
}
