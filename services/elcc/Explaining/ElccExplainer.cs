using Capsettle.Contracts;
using Capsettle.Elcc.Rules;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Elcc.Explaining;

/// <summary>Explains a UCAP factor, and the parameters of a year.</summary>
internal sealed class ElccExplainer(ElccBook book, Working working)
{
    public Term Answer(Question question)
    {
        var year = DeliveryYear.Of(question.Day.ToDate());
        if (question.Topic is Question.Fpr or Question.NetCone)
        {
            var row = book.ParametersOf(year) ?? throw Working.Gone();
            return question.Topic == Question.Fpr
                ? working.Step(
                    $"Forecast Pool Requirement for {year}",
                    "FPR",
                    row.Fpr,
                    Working.Ratio,
                    Read(row.Fact, "fpr", row.Fpr)
                )
                : working.Step(
                    $"Net CONE for {year}",
                    "Net CONE",
                    row.NetCone,
                    Working.Rate,
                    Read(row.Fact, "net_cone", row.NetCone ?? throw Working.Gone())
                );
        }

        var inputs = book.InputsOf(book.ListingOf(question.Resource) ?? throw Working.Gone(), year);
        var factor = Factor(inputs, question.AtBra ? Stage.Bra : Stage.Final);
        if (question.Topic == Question.Factor)
        {
            return factor;
        }

        var icap = inputs.Final?.IcapMw ?? throw Working.Gone();
        var known = inputs.Work().Final?.Number;
        return working.Step(
            $"Accredited UCAP of {inputs.Resource} for {year}",
            "Accredited UCAP",
            icap * known,
            Working.Mw,
            known is null
                ? Words("icap_mw x f").With(factor)
                : Of($"{Read(inputs.Final.Fact, "icap_mw", icap)} * {factor}"),
            SectionOf(year)
        );
    }

    private static string SectionOf(DeliveryYear year) => year.IsNewEra ? "RAA Schedule 9.2" : "RAA Schedule 9.1, E";

    private static Term Rating(PostedRating? row) => Read(row!.Fact, "class rating", row.Rating);

    private static Term Available(Source fact, decimal? eford) => $"(1 - {Read(fact, "eford", eford!.Value)})";

    private Term Factor(UcapFactor inputs, Stage stage)
    {
        var worked = inputs.Work();
        var atBra = stage == Stage.Bra;
        var title = $"UCAP factor, f, {(atBra ? "at the BRA " : "")}of {inputs.Resource} for {inputs.Year}";
        var value = (atBra ? worked.Bra : worked.Final)?.Number;
        if (value is null)
        {
            return working.Step(
                title,
                "f",
                null,
                Working.Ratio,
                Words().Citing(inputs.Final?.Fact),
                SectionOf(inputs.Year),
                $"It is not known. Supply {(atBra ? worked.BraLacks : worked.FinalLacks)}."
            );
        }

        if ((atBra ? inputs.AtBra : inputs.Final) is { UcapFactor: { } posted } row)
        {
            return working.Step(
                title,
                "f",
                value,
                Working.Ratio,
                Read(row.Fact, "ucap_factor", posted),
                note: "A posted factor wins over every other input."
            );
        }

        var final = inputs.Final;
        var rating = atBra ? inputs.BraRating : inputs.FinalRating;
        (Term how, string section) = inputs.Type switch
        {
            _ when inputs.Outright(stage) is { } given => (Outright(inputs, given), SectionOf(inputs.Year)),
            ResourceType.TransmissionUpgrade => (Words("1 for a transmission upgrade"), "Manual 18, 8.2.4"),
            ResourceType.Demand when inputs.Year.IsNewEra => (Rating(rating), SectionOf(inputs.Year)),
            ResourceType.Demand or ResourceType.EnergyEfficiency or ResourceType.PriceResponsiveDemand => (
                Read(inputs.Parameters!.Fact, "fpr", inputs.Parameters.Fpr),
                "Manual 18"
            ),
            ResourceType.Unlimited when !inputs.Year.IsNewEra => (Available(final!.Fact, final.Eford), "Manual 18"),
            ResourceType.Combination => (OfComponents(inputs, stage), SectionOf(inputs.Year)),
            _ when final is { IcapMw: { } icap } and not { NameplateMw: null, CirMw: null } => (
                OverIcap(
                    inputs,
                    $"{Read(final.Fact, "nameplate", final.NameplateMw ?? icap)} * {Adjusted(inputs, stage, Rating(rating))}",
                    Read(final.Fact, "icap_mw", icap)
                ),
                $"{SectionOf(inputs.Year)}; Manual 18, 4.2.6 and 4.2.7"
            ),
            _ => (Adjusted(inputs, stage, Rating(rating)), SectionOf(inputs.Year)),
        };
        return working.Step(title, "f", value, Working.Ratio, how, section, $"Its type is {inputs.Type.Name()}.");
    }

    private static Term Adjusted(UcapFactor inputs, Stage stage, Term rating) =>
        new[] { stage == Stage.Bra ? inputs.AtBra : null, inputs.Final }.FirstOrDefault(row =>
            row?.PerformanceAdjustment is not null
        )
            is { } row
            ? Of($"{rating} * {Read(row.Fact, "performance_adjustment", row.PerformanceAdjustment!.Value)}")
        : inputs is { Type: ResourceType.LimitedDuration, Year.IsNewEra: false, Final: { Eford: { } eford } final }
            ? Of($"{rating} * {Available(final.Fact, eford)}")
        : rating;

    private static Term OverIcap(UcapFactor inputs, Term ucap, Term icap) =>
        inputs.Final?.CirMw is { } cir
            ? Of($"min({ucap}, {Read(inputs.Final.Fact, "cir_mw", cir)}) / {icap}")
            : Of($"{ucap} / {icap}");

    /// <summary>What an Accredited UCAP that is given in MW comes to for each MW of nameplate, beside the rating that it stands in for.</summary>
    private static string BasisOf(UcapFactor inputs, Accreditation given, PostedRating? rating) =>
        inputs.Type switch
        {
            ResourceType.Combination =>
                "It is the sum over its components of nameplate x rating x adjustment, up to the Maximum Facility Output. `outlook --resource` shows each term.",
            _ when given.NameplateMw * (given.PerformanceAdjustment ?? 1) is > 0 and var adjustedMw =>
                $"It is {given.NameplateMw!.Value.InWords()} MW of nameplate "
                    + $"x a rating of {decimal.Round(given.AccreditedUcapMw!.Value / adjustedMw, 6).ToText()} x an adjustment of {(given.PerformanceAdjustment ?? 1).ToText()}."
                    + (
                        inputs.Type == ResourceType.HydroStorage ? " That rating is from the plant's own analysis."
                        : rating is null ? ""
                        : $" That rating stands in for its class's {rating.Rating.ToText()}, as a floor does."
                    ),
            _ => "",
        };

    private Term Outright(UcapFactor inputs, Accreditation given)
    {
        var atBra = given.Stage == Stage.Bra;
        var rating = atBra ? inputs.BraRating : inputs.FinalRating;
        var ucap = working.Step(
            $"Accredited UCAP given {(atBra ? "at the BRA " : "")}to {inputs.Resource} for {inputs.Year}",
            "accredited_ucap_mw",
            given.AccreditedUcapMw,
            Working.Mw,
            working
                .Read(given.Fact, "accredited_ucap_mw")
                .Citing(inputs.Type is ResourceType.Variable or ResourceType.LimitedDuration ? rating?.Fact : null),
            "RAA Schedule 9.1, E(1)",
            BasisOf(inputs, given, rating)
        );
        return OverIcap(
            inputs,
            inputs.Resizing(given) is var (then, now)
                ? Of(
                    $"{ucap} * {Read(inputs.Final!.Fact, "final size", now)} / {Read(given.Fact, "size at the BRA", then)}"
                )
                : ucap,
            working.Read((inputs.Final?.IcapMw is null ? given : inputs.Final).Fact, "icap_mw")
        );
    }

    private Term OfComponents(UcapFactor inputs, Stage stage)
    {
        var final = inputs.Final!;
        var mfo = working.Read(final.Fact, "mfo_mw");
        return OverIcap(
            inputs,
            $"min({mfo}, {Sum(inputs.Components.Select(Part))})",
            final.IcapMw is null
                ? Of($"min({mfo}, {Sum(inputs.Components.Select(Nameplate))})")
                : working.Read(final.Fact, "icap_mw")
        );

        static Term Nameplate(RatedComponent part) => Read(part.Final.Fact, "nameplate_mw", part.NameplateMw);

        Term Part(RatedComponent part)
        {
            var rating = stage == Stage.Bra ? part.BraRating : part.FinalRating;
            var adjusted =
                stage == Stage.Bra && part.AtBra?.PerformanceAdjustment is not null ? part.AtBra : part.Final;
            var derating = part.Final.Type switch
            {
                ResourceType.Variable => Of(
                    $"{Rating(rating)} * {Read(adjusted.Fact, "performance_adjustment", adjusted.PerformanceAdjustment ?? 1)}"
                ),
                ResourceType.LimitedDuration => Of(
                    $"{Available(part.Final.Fact, part.Final.Eford)} * {Rating(rating)}"
                ),
                _ => Available(part.Final.Fact, part.Final.Eford),
            };
            return working.Step(
                $"Accredited UCAP {(stage == Stage.Bra ? "at the BRA " : "")}of {inputs.Resource}'s {$"{part.Final.Type.Name()} {part.Final.ElccClass}".TrimEnd()} part",
                "part's UCAP",
                part.AccreditedUcapMw(stage),
                Working.Mw,
                $"{Nameplate(part)} * {derating}",
                "RAA Schedule 9.1, E(1)(b)"
            );
        }
    }
}
