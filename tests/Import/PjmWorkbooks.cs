using ClosedXML.Excel;

namespace Capsettle.Tests.Import;

/// <summary>Workbooks with made-up figures, in the layouts in which PJM posts its own.</summary>
internal static class PjmWorkbooks
{
    private const string MadeUp = "Made-up figures, in the layout of PJM's workbook.";

    /// <summary>A Base Residual Auction's results, as laid out from 2022/2023.</summary>
    public static void Results(XLWorkbook workbook)
    {
        var summary = Add(
            workbook,
            "Summary",
            ["2025/2026 BRA Summary of Auction Results"],
            [MadeUp],
            ["Resource Clearing Prices [$/MW-day]"],
            ["LDA", "Base Residual Auction"],
            ["RTO", 270],
            ["MAAC", 270],
            ["BGE", 450],
            [],
            ["Zonal UCAP Obligations, Zonal Capacity Prices, & Zonal CTR Credit Rates"],
            ["Zone", "Base Residual Auction"],
            [
                null,
                "Base Zonal UCAP Obligation (MW)",
                "Adjusted Preliminary Zonal Capacity Price          ($/MW-day)",
                "Base Zonal CTR Credit Rate ($/MW-UCAP Obligation-day)",
                "Preliminary Zonal Net Load Price         ($/MW-day)",
            ],
            ["AEP ***", 12000, 270.5, -0.25, 270.75],
            ["BGE", 6000, 455, 150, 305],
            ["PECO", 8000, 270.5, 0, 270.5],
            ["Total", 26000],
            ["*** Obligation affected by FRR quantities."]
        );
        summary.Range("A10:A11").Merge();
        Add(
            workbook,
            "BRA Resource Clearing Results",
            ["2025/2026 BRA Resource Clearing Results"],
            [],
            ["Resource Clearing Prices"],
            [
                "LDA",
                "System Marginal Price*\n [$/MW-day]",
                "Locational Price Adder **\n  [$/MW-day]",
                "Resource Clearing Price                 [$/MW-day]",
            ],
            ["RTO", 270, 0, 270, null, "Total Cost to Load"],
            ["MAAC", 270, 0, 270, null, 2601720000],
            ["BGE", 270, 180, 450],
            ["** Locational Price Adder is with respect to the immediate higher level LDA."],
            [],
            ["Cleared & Make-Whole MWs"],
            ["LDA*", "Annual Resources  [MW]", "Total Annual Equivalent Resources Cleared               [MW]"],
            ["RTO*", 25900, 26000],
            ["MAAC", 13950, 14000.5],
            ["BGE", 600, 600],
            ["* RTO resources include resources from External Source Zones."],
            [],
            ["Resource Credits"],
            ["LDA", "Annual Resources  [MW]", "Total Annual Equivalent Resources Cleared               [MW]"],
            ["Rest of RTO", 11950, 11999.5],
            ["Rest of MAAC", 13350, 13400.5],
            ["BGE", 600, 600],
            ["Total", 25900, 26000]
        );
        Add(
            workbook,
            "BRA Load Pricing Results",
            ["2025/2026 BRA Load Pricing Results"],
            [],
            ["Preliminary Zonal Results"],
            [
                "Zone",
                "LDA1",
                "Zonal Forecast Peak Load Scaling Factor",
                "Base Zonal RPM Scaling Factor",
                "Preliminary Zonal Capacity Price           [$/MW-day]",
                "Adjusted Preliminary Zonal Capacity Price**          [$/MW-day]",
                "Zone",
            ],
            ["AEP *", null, 1.07, 1.09, 270, 270.5, "AEP *"],
            ["BGE", "MAAC", 1.01, 1.025, 450, 455, "BGE"],
            ["PECO", "MAAC", 1.01, 1.03, 270, 270.5, "PECO"],
            ["Notes:"],
            ["*Obligation affected by FRR quantities"]
        );
    }

    /// <summary>A Base Residual Auction's planning parameters.</summary>
    public static void Parameters(XLWorkbook workbook)
    {
        Add(
            workbook,
            "Planning Parameters",
            ["2025-2026 RPM Base Residual Auction Planning Parameters", null, null, new DateTime(2024, 8, 5)],
            [MadeUp],
            [null, "RTO", "Notes:"],
            ["Installed Reserve Margin (IRM) ", 0.18, "Unchanged from 2024/2025."],
            ["Forecast Pool Requirement (FPR)", 0.94],
            [null, null, "Locational Deliverability Area"],
            [null, "RTO", "MAAC", "PS NORTH", "DPL SOUTH", "ATSI-Cleveland", "BGE", "DOM"],
            ["CETO", "NA", -1200, 3000, 1400, 3400, 4600, 5100],
            ["Net CONE, $/MW-Day (UCAP Price)", 225, 250, 325, 243.75, 237.5, 50, 150],
            ["Variable Resource Requirement Curve:"],
            ["Point (a) UCAP Price, $/MW-Day", 450, 455, 495, 460, 445, 465, 444.25],
            ["Point (b) UCAP Price, $/MW-Day", 170, 190, 245, 185, 180, 35, 115],
            ["VRR Curve adjusted for PRD:"],
            ["Point (a1) UCAP Price, $/MW-Day", 450, 455, null, null, null, 465]
        );
        Add(
            workbook,
            "Net CONE",
            ["RPM CONE and E&AS Values for 2025/2026 Base Residual Auction"],
            ["Pool-Wide Average EFORd for 2024/2025 BRA", null, 0.05],
            ["CONE Area 1: AE, DPL, JCPL, PECO, PS, RECO"],
            [],
            [
                "Zone/LDA",
                "Gross CONE, $/MW-Day, UCAP Price",
                "Net CONE,         $/MW-Day,    ICAP Price",
                "Net CONE,   $/MW-Day,  UCAP Price",
                "LDA Modeled with VRR Curve",
            ],
            ["CONE Area 1", 460],
            ["DPL", 460, 195.004, 243.75, "DPL SOUTH"],
            ["PE", 460, 264, 330],
            ["PSEG", 460, 259.996, 325, "PS, PSEG NORTH"],
            ["CONE Area 2", 465],
            ["BGE", 465, 40, 50, "BGE"],
            ["MAAC", 455, 200, 250, "MAAC"],
            ["CONE Area 3", 445],
            ["ATSI", 445, 190, 237.5, "ATSI, ATSI CLEVELAND"],
            ["DOM", 445, 120, 150],
            ["RTO", 450, 180, 225, "RTO"]
        );
    }

    private static IXLWorksheet Add(XLWorkbook workbook, string name, params object?[][] rows)
    {
        var sheet = workbook.AddWorksheet(name);
        sheet.Cell("A1").InsertData(rows);
        sheet.Columns(1, 8).Width = 24;
        return sheet;
    }
}
