using System.Globalization;
using System.Text.Json;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Elcc.Postings;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Google.Protobuf;

namespace Capsettle.Elcc.Jobs;

/// <summary>A study under way, of any kind.</summary>
/// <param name="Modelled">What its rounds are simulated on.</param>
internal sealed record Underway(
    Study Modelled,
    Func<Round?> Round,
    Action<IEnumerable<ChunkOutcome>> Complete,
    Func<StudyReport> Report
)
{
    public static Underway Of<T>(Study modelled, StudyRun<T> run, Func<T, StudyReport> report)
        where T : class => new(modelled, () => run.Round, run.Complete, () => report(run.Result));
}

/// <summary>All that a job's result depends on, fixed when it is queued, so that every worker comes to the same one.</summary>
/// <param name="LeftOut">What reading its files warned of, and the facts about resources and classes that this study does not have.</param>
internal sealed record StudyOrder(
    string Kind,
    Study Study,
    OutlookInputs Inputs,
    DateOnly Today,
    IReadOnlyList<string> LeftOut
)
{
    // A study of PJM's full shape takes about 40 MB.
    private const int MostExpandedBytes = 64 << 20;

    /// <summary>For risk: the seller's <see cref="Contracts.Exposure"/>, as protobuf.</summary>
    public byte[]? Exposure { get; init; }

    /// <summary>For risk: the ratio of every emergency, where one is given.</summary>
    public decimal? BalancingRatio { get; init; }

    /// <param name="market">The market's facts and postings, which only an outlook uses.</param>
    public static StudyOrder Of(StartStudyRequest request, Exposure? exposure, OutlookInputs market, DateOnly today)
    {
        CheckKind(request, exposure);

        var pack = PackOf(request);
        var study = pack.Study with { Settings = SettingsOf(request, pack.Study.Settings) };
        if (request.Kind != StudyJob.Outlook)
        {
            return new(request.Kind, study, new OutlookInputs(), today, pack.Warnings)
            {
                Exposure = exposure?.ToByteArray(),
                BalancingRatio = RatioOf(request),
            };
        }

        var (inputs, leftOut) = Standing.Concerning(study, market);
        return new(
            request.Kind,
            study,
            inputs with
            {
                Forecast = pack.Forecast.Count > 0 ? pack.Forecast : inputs.Forecast,
                Groups = pack.Groups.Count > 0 ? pack.Groups : inputs.Groups,
            },
            today,
            [.. pack.Warnings, .. leftOut]
        );
    }

    /// <exception cref="StudyException">It cannot be run.</exception>
    public Underway Begin() =>
        Kind switch
        {
            StudyJob.Adequacy => Underway.Of(Study, Analyses.Adequacy(Study), result => Reports.Of(result, LeftOut)),
            StudyJob.Elcc => Underway.Of(Study, Analyses.Elcc(Study), result => Reports.Of(result, LeftOut)),
            StudyJob.Risk => Underway.Of(
                Study,
                Analyses.Risk(Study, Contracts.Exposure.Parser.ParseFrom(Exposure), BalancingRatio),
                result => Reports.Of(result, LeftOut)
            ),
            _ => Underway.Of(Outlooks.Modelled(Study, Inputs, Today), Outlooks.Start(Study, Inputs, Today), result =>
                Reports.Of(result, LeftOut)
            ),
        };

    private static void CheckKind(StartStudyRequest request, Exposure? exposure)
    {
        if (request.Kind == StudyJob.Risk && exposure is not null)
        {
            if (request.Method == "average")
            {
                throw Refusal.Invalid("method: risk accredits generators by the marginal method. Leave it out.");
            }

            return;
        }

        if (request.Kind is not (StudyJob.Adequacy or StudyJob.Elcc or StudyJob.Outlook))
        {
            throw Refusal.Invalid("kind: it must be adequacy, elcc, outlook or risk.");
        }

        if (request is not { Seller: "", DeliveryYear: "", BalancingRatio: "" })
        {
            throw Refusal.Invalid(
                "kind: only risk takes a seller, a delivery_year or a balancing_ratio, and a seller may start no other."
            );
        }
    }

    private static decimal? RatioOf(StartStudyRequest request)
    {
        if (request.BalancingRatio.Length == 0)
        {
            return null;
        }

        return
            decimal.TryParse(request.BalancingRatio, NumberStyles.AllowDecimalPoint, null, out var ratio) && ratio <= 1
            ? ratio
            : throw Refusal.Invalid("balancing_ratio: it must be a number from 0 to 1, such as 0.85.");
    }

    private static StudyPack PackOf(StartStudyRequest request)
    {
        var isCompressed = !request.StudyGzip.IsEmpty;
        if (isCompressed && request.StudyJson.Length > 0)
        {
            throw Refusal.Invalid("study_gzip: give it or study_json, and not both.");
        }

        if (request.Example == (isCompressed || request.StudyJson.Length > 0))
        {
            throw Refusal.Invalid("study_json: give it or example, and not both.");
        }

        var json = isCompressed ? Expanded(request.StudyGzip.ToByteArray()) : request.StudyJson;
        try
        {
            return StudyJson.ReadStrictly<StudyPack>(request.Example ? StudyPack.ExampleJson() : json);
        }
        catch (JsonException error)
        {
            throw Refusal.Invalid(
                Refusals.Brief($"study_json{(error.Path is null ? "" : $", at {error.Path}")}: {error.Message}")
            );
        }
    }

    private static string Expanded(byte[] packed)
    {
        try
        {
            return StudyPack.Expand(packed, MostExpandedBytes)
                ?? throw Refusal.Invalid(
                    $"study_gzip: it expands to more than the limit of {MostExpandedBytes >> 20} MB."
                );
        }
        catch (InvalidDataException)
        {
            throw Refusal.Invalid("study_gzip: it is not gzip, or is damaged.");
        }
    }

    private static StudySettings SettingsOf(StartStudyRequest request, StudySettings own)
    {
        if (request is { HasTrials: true, HasPrecision: true })
        {
            throw Refusal.Invalid("precision: give it or trials, and not both.");
        }

        if (request.Method is not ("" or "average" or "marginal"))
        {
            throw Refusal.Invalid("method: it must be average or marginal.");
        }

        if (request is { HasLoadScale: true, Kind: StudyJob.Outlook })
        {
            throw Refusal.Invalid("load_scale: an outlook finds each year's own. Leave it out.");
        }

        if (request.HasLoadScale)
        {
            own =
                request.Kind == StudyJob.Adequacy
                    ? own with
                    {
                        LoadScale = request.LoadScale,
                    }
                    : own with
                    {
                        RatingLoadScale = request.LoadScale,
                    };
        }

        if (request.HasTrials)
        {
            own = own with { Trials = request.Trials, Precision = null };
        }

        return own with
        {
            Precision = request.HasPrecision ? request.Precision : own.Precision,
            Seed = request.HasSeed ? request.Seed : own.Seed,
            Method = request.Method.Length > 0 ? request.Method.To<ElccMethod>() : own.Method,
            Floors = request.HasFloors ? request.Floors : own.Floors,
        };
    }
}
