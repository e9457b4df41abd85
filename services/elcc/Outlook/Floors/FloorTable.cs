using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>
/// The floors posted by a given day, by class, cohort and delivery year. J(3)(f): once posted, they stand.
/// </summary>
internal sealed class FloorTable
{
    // Files give a floor to six places.
    private const double Rounding = 1e-6;

    private readonly Dictionary<(string Class, int Cohort, DeliveryYear Year), PostedFloor> floors = [];
    private readonly DateOnly today;

    public FloorTable(OutlookInputs inputs, DateOnly today)
    {
        this.today = today;
        foreach (
            var floor in inputs
                .Postings.SelectMany(posting => posting.Floors)
                .Concat(inputs.Floors)
                .Where(floor => floor.Posted <= today)
        )
        {
            // A row for a floor that a posting holds adds its review, and leaves its value alone.
            floors[(floor.Class, floor.Cohort, floor.Year)] = floor with
            {
                Floor = Find(floor.Class, floor.Cohort, floor.Year)?.Floor ?? floor.Floor,
            };
        }

        // J(3)(a): the cohorts share one tenth-year floor, so its correction for any of them is that of all.
        foreach (var peers in floors.Values.Where(IsCommon).GroupBy(floor => (floor.Class, floor.Year)).ToList())
        {
            if (
                peers.Where(floor => floor.Corrected <= today).MinBy(floor => (floor.Corrected, floor.Cohort)) is
                { } corrected
            )
            {
                foreach (var peer in peers.Where(peer => Differ(peer.ValueOn(today), corrected.ValueOn(today))))
                {
                    floors[(peer.Class, peer.Cohort, peer.Year)] = corrected with { Cohort = peer.Cohort };
                }
            }
        }
    }

    public IEnumerable<PostedFloor> All =>
        floors
            .Values.OrderBy(floor => floor.Class, StringComparer.Ordinal)
            .ThenBy(floor => floor.Cohort)
            .ThenBy(floor => floor.Year);

    public static IEnumerable<StudyProblem> Problems(OutlookInputs inputs)
    {
        var posted = inputs.Postings.SelectMany(posting => posting.Floors).ToList();
        foreach (var floor in inputs.Floors)
        {
            foreach (var (column, cause) in FloorReview.Objections(floor))
            {
                yield return new("floors", floor.Key(), column, cause);
            }

            var others = posted
                .Concat(inputs.Floors)
                .Where(other => other.Class == floor.Class && other.Year == floor.Year)
                .ToList();
            if (
                others.Find(other =>
                    other.Cohort == floor.Cohort && (Differ(other.Floor, floor.Floor) || other.Posted != floor.Posted)
                ) is
                { } first
            )
            {
                yield return new(
                    "floors",
                    floor.Key(),
                    "floor",
                    $"this floor was posted as {first.Floor:0.######} on {first.Posted:O}. Only a correction in time can change it."
                );
            }
            else if (IsCommon(floor))
            {
                // Of two rows that disagree only one is named, and never a posting's.
                var peers = others.FindAll(other =>
                    IsCommon(other) && (other.Cohort > floor.Cohort || posted.Contains(other))
                );

                // A cohort that was given the floor after its correction has the corrected value from the start.
                bool IsCorrection(PostedFloor one) =>
                    others.Exists(other =>
                        IsCommon(other) && other.Corrected <= one.Posted && !Differ(other.CorrectedFloor, one.Floor)
                    );
                if (
                    peers.Find(other =>
                        Differ(other.Floor, floor.Floor) && !IsCorrection(other) && !IsCorrection(floor)
                    ) is
                    { } peer
                )
                {
                    yield return new(
                        "floors",
                        floor.Key(),
                        "floor",
                        $"a tenth-year floor is the same for all cohorts, and cohort {peer.Cohort} has {peer.Floor:0.######}."
                    );
                }
                else if (peers.Find(other => Differ(other.CorrectedFloor, floor.CorrectedFloor)) is { } rival)
                {
                    yield return new(
                        "floors",
                        floor.Key(),
                        "corrected_floor",
                        $"a tenth-year floor is the same for all cohorts, and that of cohort {rival.Cohort} is corrected to {rival.CorrectedFloor:0.######}."
                    );
                }
            }
        }
    }

    public PostedFloor? Find(string elccClass, int cohort, DeliveryYear year) =>
        floors.GetValueOrDefault((elccClass, cohort, year));

    /// <summary>
    /// Adds a floor of the target year's cohort unless it has been posted, and returns what was added. J(3)(a): that of
    /// the tenth year is also value XI, XII or XIII of the three cohorts before.
    /// </summary>
    public List<PostedFloor> Add(string elccClass, int cohort, DeliveryYear year, double value)
    {
        var floor = new PostedFloor(elccClass, cohort, year, value, today);
        var cohorts = Enumerable
            .Range(Eras.FirstCohort, cohort - Eras.FirstCohort + 1)
            .Where(other => other == cohort || (IsCommon(floor) && Cohorts.Covers(other, year)))
            .ToList();
        var standing = cohorts
            .Select(other => Find(elccClass, other, year))
            .FirstOrDefault(posted => posted is not null)
            ?.ValueOn(today);
        return
        [
            .. cohorts
                .Select(other => floor with { Cohort = other, Floor = standing ?? value })
                .Where(added => floors.TryAdd((elccClass, added.Cohort, year), added)),
        ];
    }

    private static bool Differ(double? one, double? other) => one - other is > Rounding or < -Rounding;

    private static bool IsCommon(PostedFloor floor) =>
        floor.Year.StartYear - floor.Cohort >= Cohorts.FirstPostingYears - 1;
}
