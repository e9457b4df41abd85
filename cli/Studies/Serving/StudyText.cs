using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Google.Protobuf.Collections;

namespace Capsettle.Cli.Studies;

/// <summary>A server's studies and postings, for people.</summary>
internal static class StudyText
{
    public static string Progress(StudyJob job) =>
        job.Pass == 0 ? job.State : $"{job.Stage}, pass {job.Pass}: {100 * job.PassDone:0}%";

    public static void Write(TextWriter output, StudyJob job)
    {
        var more = job.State switch
        {
            StudyJob.Running when job.Pass > 0 => $" {Progress(job)}.",
            StudyJob.Done when job.Kind is StudyJob.Elcc or StudyJob.Outlook => job.Postings.Count == 0
                ? " It is a draft until it is posted."
                : $" Posted in version {string.Join(" and ", job.Postings)}.",
            _ => $" {job.Cause}".TrimEnd(),
        };
        output.WriteLine(TextTable.Printable($"Study {job.Id} ({job.Kind}): {job.State}.{more}"));
        if (!job.HasEnded && job.Workers.Count > 0)
        {
            Replies.WriteTable(output, job.Workers);
        }
    }

    public static void Write(TextWriter output, StudyReport report)
    {
        Write(output, report.Study);
        if (report.SellerRisk is { } risk)
        {
            Write(output, risk);
            return;
        }

        output.WriteLine(
            $"{report.Trials:N0} simulated years{(report.Method.Length > 0 ? $", {report.Method} method" : "")}. ± is one standard error."
        );
        if (report.Indices.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(
                output,
                ["index", ">per year"],
                report.Indices.Select(index => (string[])[index.Key, Figure(index.Value, "0.####")])
            );
        }

        if (report.Planning is { } planning)
        {
            output.WriteLine();
            TextTable.Write(
                output,
                ["planning figure", ">value"],
                [
                    ["solved_peak_mw", Figure(planning.SolvedPeakMw, "N0")],
                    ["irm", Figure(planning.Irm, "0.00%")],
                    ["pool_factor", Figure(planning.PoolFactor, "0.0000")],
                    ["fpr", Figure(planning.Fpr, "0.0000")],
                ]
            );
        }

        Write(output, report.Years);
    }

    public static void Write(TextWriter output, RatingPosting posting)
    {
        output.WriteLine(
            TextTable.Printable(
                $"Posting {posting.Version} of study {posting.Study}, made on {posting.Posted} by {posting.PostedBy}."
            )
        );
        output.WriteLine(
            $"Charges take from it: {string.Join(", ", posting.Settles)}. It added {Summary.Count(posting.Floors.Count, "floor")}."
        );
        if (posting.Fpr.Length > 0)
        {
            output.WriteLine($"The year's Forecast Pool Requirement is now {posting.Fpr}.");
        }

        Write(output, posting.Years);
    }

    private static void Write(TextWriter output, SellerRisk risk)
    {
        output.WriteLine(TextTable.Printable(SellerRiskTables.Summary(risk)));
        Listing[] listings =
        [
            SellerRiskTables.Charges(risk.Total),
            SellerRiskTables.Chances(risk.Total),
            SellerRiskTables.Resources(SellerRiskTables.Ranked(risk)),
        ];
        foreach (var listing in listings)
        {
            output.WriteLine();
            TextTable.Write(
                output,
                [.. listing.Headings.Select((text, i) => i < listing.TextColumns ? text : $">{text}")],
                listing.Rows
            );
        }

        output.WriteLine(SellerRiskTables.BonusNote);
    }

    /// <summary>Classes for every year, and resources for the first.</summary>
    private static void Write(TextWriter output, RepeatedField<RatedYear> years)
    {
        if (years.Count == 0)
        {
            return;
        }

        var first = years[0].DeliveryYear.Length > 0 ? 0 : 2;
        var last = years.Any(year => year.Classes.Any(rated => rated.Floor is not null)) ? 7 : 6;
        output.WriteLine();
        TextTable.Write(
            output,
            ((string[])["year", "stage", "class", ">nameplate MW", ">UCAP MW", ">rating", ">floor"])[first..last],
            years.SelectMany(
                year => year.Classes,
                (year, rated) =>
                    (
                        (string[])
                            [
                                year.DeliveryYear,
                                year.Stage,
                                rated.ElccClass,
                                $"{rated.NameplateMw:N1}",
                                Figure(rated.UcapMw, "N1"),
                                Figure(rated.Rating, "0.0%"),
                                Figure(rated.Floor, "0.0%"),
                            ]
                    )[first..last]
            )
        );
        output.WriteLine();
        TextTable.Write(
            output,
            ["resource", "class", ">adjustment", $">Accredited UCAP MW {years[0].DeliveryYear}".TrimEnd()],
            years[0]
                .Resources.Select(row =>
                    (string[])
                        [
                            row.Resource,
                            row.ElccClass,
                            $"{row.PerformanceAdjustment:0.000}",
                            Figure(row.AccreditedUcapMw, "N1"),
                        ]
                )
        );
    }

    private static string Figure(Measured? figure, string format) =>
        figure is null ? "" : $"{figure.Value.ToString(format)} ± {figure.Stderr.ToString(format)}";
}
