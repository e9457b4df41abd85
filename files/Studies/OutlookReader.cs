using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Files.Studies;

/// <summary>Reads the tables of a study that only an outlook and its postings use.</summary>
public static class OutlookReader
{
    public static OutlookInputs Read(StudyFolder folder)
    {
        var source = folder.Source;
        return new()
        {
            Forecast = source.Rows(
                "forecast",
                row => new Deployment(row.Text("class"), row.Year("delivery_year"), row.Number("nameplate_mw")),
                "class",
                "delivery_year"
            ),
            Groups = source.Rows(
                "groups",
                row => new ClassGroup(row.Text("class"), row.Text("group")),
                "class",
                "group"
            ),
            Auctions = source.Rows(
                "auctions",
                row => new RpmAuction(row.Year("delivery_year"), row.Text("auction"), row.Date("opens")),
                "delivery_year",
                "auction"
            ),
            Claims = source.Rows("cohorts", Claim, "resource"),
            Floors = source.Rows("floors", Floor, "class", "cohort", "delivery_year"),
            Submissions = source.Rows("submissions", Submission, "resource", "parameter", "submitted", "valid_from"),
            Postings = PostingFiles.Read(folder.Path, source.Findings),
        };
    }

    private static CohortClaim Claim(Cells row) =>
        new(row.Text("resource"), row.Choice<Milestone>("milestone", row.Text("milestone")), row.Date("reached"))
        {
            Attested = row.OptionalDate("attested"),
            Elected = row.OptionalDate("elected"),
            UprateOf = row.OptionalText("uprate_of"),
        };

    private static PostedFloor Floor(Cells row) =>
        new(row.Text("class"), row.Whole("cohort"), row.Year("delivery_year"), row.Number("floor"), row.Date("posted"))
        {
            Identified = row.OptionalDate("identified"),
            Notified = row.OptionalDate("notified"),
            Consulted = row.OptionalDate("consulted"),
            IntentPosted = row.OptionalDate("intent_posted"),
            Corrected = row.OptionalDate("corrected"),
            CorrectedFloor = row.OptionalNumber("corrected_floor"),
        };

    private static Submission Submission(Cells row) =>
        new(
            row.Text("resource"),
            row.Text("parameter"),
            row.Text("value"),
            row.Date("submitted"),
            row.Year("valid_from"),
            row.Year("valid_to")
        )
        {
            Documents =
            [
                .. (row.OptionalText("documents") ?? "")
                    .Split([';', ',', ' '], StringSplitOptions.RemoveEmptyEntries)
                    .Select(name => row.Choice<HydroDocument>("documents", name)),
            ],
            Verdict = row.Choice<Verdict>("verdict", row.OptionalText("verdict") ?? Verdict.Pending.Name()),
            Decided = row.OptionalDate("decided"),
            Reason = row.OptionalText("reason"),
        };
}
