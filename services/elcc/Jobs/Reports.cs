using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Elcc.Jobs;

/// <summary>The engine's results as the API gives them. Figures have six places, as in files; the JSON beside them has every bit.</summary>
internal static class Reports
{
    public static double Rounded(double value) => Math.Round(value, 6) + 0.0;

    public static StudyReport Of(AdequacyResult result, IEnumerable<string> ofInputs) =>
        new()
        {
            Trials = result.Trials,
            Indices =
            {
                [ReliabilityIndex.LoleDays.Name()] = Of(result.LoleDays),
                [ReliabilityIndex.LolePeakDays.Name()] = Of(result.LolePeakDays),
                [ReliabilityIndex.Lolh.Name()] = Of(result.Lolh),
                [ReliabilityIndex.EueMwh.Name()] = Of(result.EueMwh),
                [ReliabilityIndex.Events.Name()] = Of(result.Events),
            },
            UnservedMwh = { result.Risk.UnservedMwh.SelectMany(month => month).Select(Rounded) },
            Seasons = { result.Risk.Seasons.Select(Of) },
            HistoryDays = { result.Risk.HistoryDays.Select(Of) },
            Warnings = { ofInputs, result.Warnings },
            ResultJson = StudyJson.Write(result),
        };

    public static StudyReport Of(ElccResult result, IEnumerable<string> ofInputs) =>
        new()
        {
            Method = result.Method.Name(),
            Trials = result.Trials,
            Indices = { [ReliabilityIndex.LoleDays.Name()] = Of(result.LoleDays) },
            Planning = result.Planning is { } planning ? Of(planning) : null,
            Years =
            {
                Year(
                    result.LoadScale,
                    result.PortfolioUcapMw,
                    result.Classes.Select(rated => new OutlookClass(rated, rated.Rating)),
                    result.Resources
                ),
            },
            UnservedMwh = { result.Risk.UnservedMwh.SelectMany(month => month).Select(Rounded) },
            Seasons = { result.Risk.Seasons.Select(Of) },
            HistoryDays = { result.Risk.HistoryDays.Select(Of) },
            Warnings = { ofInputs, result.Warnings },
            ResultJson = StudyJson.Write(result),
        };

    public static StudyReport Of(SellerRiskResult result, IEnumerable<string> ofInputs) =>
        new()
        {
            Trials = result.Report.Trials,
            SellerRisk = result.Report,
            Seasons = { result.Risk.Seasons.Select(Of) },
            HistoryDays = { result.Risk.HistoryDays.Select(Of) },
            Warnings = { ofInputs, result.Warnings },
        };

    public static StudyReport Of(OutlookResult result, IEnumerable<string> ofInputs) =>
        new()
        {
            Method = result.Method.Name(),
            Trials = result.Trials,
            Years = { result.Years.Select(Of) },
            Warnings = { ofInputs, result.Warnings },
            ResultJson = StudyJson.Write(result),
        };

    public static RatedYear Of(OutlookYear year)
    {
        var rated = Year(
            year.LoadScale,
            year.PortfolioUcapMw,
            year.Classes,
            year.Resources.Select(resource => resource.Accredited)
        );
        rated.DeliveryYear = $"{year.Year}";
        rated.Stage = year.Stage.Name();
        return rated;
    }

    private static RatedYear Year(
        Estimate loadScale,
        Estimate? portfolio,
        IEnumerable<OutlookClass> classes,
        IEnumerable<ResourceResult> resources
    ) =>
        new()
        {
            LoadScale = Of(loadScale),
            PortfolioUcapMw = portfolio is { } mw ? Of(mw) : null,
            Classes =
            {
                classes.Select(rated => new ClassRatingRow
                {
                    ElccClass = rated.Modelled.Class,
                    NameplateMw = Rounded(rated.Modelled.NameplateMw),
                    UcapMw = Of(rated.Modelled.UcapMw),
                    Rating = Of(rated.Rating),
                    Floor = rated.Floor is { } floor ? Of(floor) : null,
                }),
            },
            Resources =
            {
                resources.Select(resource => new AccreditedRow
                {
                    Resource = resource.Resource,
                    ElccClass = resource.Class,
                    NameplateMw = Rounded(resource.NameplateMw),
                    IcapMw = Rounded(resource.IcapMw),
                    PerformanceAdjustment = Rounded(resource.PerformanceAdjustment),
                    AccreditedUcapMw = Of(resource.AccreditedUcapMw),
                }),
            },
        };

    private static PlanningFigures Of(Planning planning) =>
        new()
        {
            ForecastPeakMw = Rounded(planning.ForecastPeakMw),
            InstalledMw = Rounded(planning.InstalledMw),
            SolvedPeakMw = Of(planning.SolvedPeakMw),
            Irm = Of(planning.Irm),
            PoolFactor = Of(planning.PoolFactor),
            Fpr = Of(planning.Fpr),
            Solved = planning.IsSolved,
        };

    private static SeasonRiskRow Of(SeasonRisk risk) =>
        new()
        {
            Season = risk.Season.Name(),
            LoleDays = Of(risk.LoleDays),
            Lolh = Of(risk.Lolh),
            EueMwh = Of(risk.EueMwh),
        };

    private static HistoryDayRow Of(HistoryDayRisk risk) =>
        new()
        {
            Date = risk.Date.ToText(),
            Bin = risk.Bin ?? "",
            LoleDays = Rounded(risk.LoleDays),
            EueMwh = Rounded(risk.EueMwh),
            ShareOfEue = Rounded(risk.ShareOfEue),
        };

    private static Measured Of(Estimate estimate) =>
        new() { Value = Rounded(estimate.Value), Stderr = Rounded(estimate.Stderr) };
}
