using Capsettle.Charges.Rules.Performance;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Charges.Explaining;

/// <summary>The steps behind one interval's Non-Performance Charge: shortfall x rate, within the stop-loss.</summary>
internal sealed class IntervalSteps(ChargesBook book, Working working, Question question)
{
    private const string RateSection = "Manual 18, 9.1.10";

    private readonly TimeMark time = TimeMark.Parse(question.Time);
    private readonly DeliveryYear year = DeliveryYear.Of(question.Day.ToDate());
    private readonly string whose = $"of {question.Performer()} at {question.Time}";

    private (string Kind, string Key) Hour => ("assessed_hour", AssessedHour.KeyOf(time.Hour));

    public Term Answer() =>
        question.Topic == Question.IntervalCharge ? Amount() : working.Pass(Services.Testing, Hour, question);

    private Term Amount()
    {
        var hour = book.PricedHours[Hour.Key]?.Assessed ?? throw Working.Gone();
        var place = hour.PlaceOf(question.Seller, question.Resource);
        var interval = hour.Intervals.FirstOrDefault(one => one.Mark == time.Number);
        if (interval?.Accounts.IndexOf(place) is not (>= 0 and var line))
        {
            throw Working.Gone();
        }

        var title = $"Non-Performance Charge {whose}";
        var citation = LineKinds.NonPerformance.Citation;
        var shortfallMw = Columns.ExactMw(Math.Max(0, interval.Shortfall[line]));
        var shortfall = working.Ask(
            Services.Testing,
            Hour,
            new Question(question) { Topic = Question.IntervalMw },
            "shortfall",
            shortfallMw
        );
        if (shortfallMw == 0)
        {
            return working.Step(title, "amount", 0, Working.Dollars, Words("no shortfall").With(shortfall), citation);
        }

        var account = AccountBefore(hour, place);
        var rate = account.Rate ?? throw Working.Gone();
        var grossAmount = Money.Of(shortfallMw, rate);
        var how = Of($"cents({shortfall} * {Rate(account, rate)})");
        if (grossAmount.Cents == 0)
        {
            return working.Step(title, "amount", 0, Working.Dollars, how, citation);
        }

        var gross = working.Step($"Gross charge {whose}", "gross", grossAmount.Dollars, Working.Dollars, how, citation);
        var left = Of($"max(0, {Limit(account)} - {Used(account)})");
        var amount = account.Charge(shortfallMw) ?? throw Working.Gone();
        return working.Step(title, "amount", amount.Dollars, Working.Dollars, $"min({gross}, {left})", citation);
    }

    /// <summary>The account as it stood before this interval.</summary>
    private ChargedAccount AccountBefore(AssessedHour hour, int place)
    {
        var account = book.ChargesBefore(hour.Start).AccountOf(hour.Accounts[place]);
        account.Reach(hour.Day, BillMonth.Of(hour.Day));
        foreach (var earlier in hour.Intervals.Where(one => one.Mark < time.Number))
        {
            if (earlier.Accounts.IndexOf(place) is >= 0 and var line && earlier.Shortfall[line] > 0)
            {
                account.Charge(Columns.ExactMw(earlier.Shortfall[line]));
            }
            else if (earlier.Withheld.IndexOf(place) is >= 0 and var withheld && earlier.MostShortfall[withheld] != 0)
            {
                account.Doubt(earlier.MostShortfall[withheld]);
            }
        }

        return account;
    }

    private Term Rate(ChargedAccount account, decimal rate)
    {
        var lda = account.Position!.Lda;
        var topic = year.HasOneNonPerformanceRate ? Question.RtoNetConeIcap : Question.NetConeIcap;
        var netCone = NetCone(
            topic,
            lda,
            NonPerformanceRate.NetConeFor(lda, year, book.Parameters[year.ToString()])!.Value
        );
        var days = Named("days in the year", year.Days.Length);
        return working.Step(
            $"Non-Performance Charge Rate in {lda} for {year}",
            "rate",
            rate,
            "$/MW for an interval",
            $"{netCone} * {days} / {NonPerformance.ExpectedHours} / {TimeMark.InAnHour}",
            RateSection
        );
    }

    private Term NetCone(string topic, string lda, decimal value) =>
        working.Ask(
            Services.Commitments,
            ("parameter_table", year.ToString()),
            new Question
            {
                Topic = topic,
                Day = year.FirstDay.ToText(),
                Lda = lda,
            },
            "Net CONE",
            value
        );

    private Term Limit(ChargedAccount account)
    {
        var limit = account.Limit!;
        var lda = account.Position!.Lda;
        var price = limit.Price ?? throw Working.Gone();
        var ofPrice = year.HasStopLossAtAuctionPrice
            ? AuctionPrice(lda, price)
            : NetCone(Question.NetConeIcap, lda, price);
        var notes = new[]
        {
            "K is the highest from 1 June to the end of the month.",
            limit.Days < year.Days.Length ? "Our reading: a seasonal commitment has its season's days." : "",
            limit.IsWhole ? "" : "A gap hides a day that could raise the limit, but not this amount.",
        };
        return working.Step(
            $"Stop-loss of {question.Performer()} in {BillMonth.Of(time.Day)}",
            "stop-loss",
            limit.Amount.Least.Dollars,
            Working.Dollars,
            $"cents({StopLoss.Multiple} * {ofPrice} * {Named("days", limit.Days)} * {HighestMw(account, limit)})",
            StopLoss.Citation,
            string.Join(' ', notes.Where(note => note.Length > 0))
        );
    }

    private Term AuctionPrice(string lda, decimal price) =>
        working.Ask(
            Services.Commitments,
            ("price_table", year.ToString()),
            new Question
            {
                Topic = Question.Price,
                Day = year.FirstDay.ToText(),
                Lda = lda,
                Auction = StopLossLimit.BaseAuction,
            },
            "price",
            price
        );

    private Term HighestMw(ChargedAccount account, StopLossLimit limit)
    {
        if (limit.Highest?.CommittedMw(account.Position!.Factor.Final?.Number) is null)
        {
            return Named("K", limit.HighestMw);
        }

        var committed = new Question
        {
            Topic = Question.Committed,
            Day = limit.Highest.Days.Span.Start.ToText(),
            Seller = question.Seller,
            Resource = question.Resource,
        };
        return working.Ask(
            Services.Testing,
            ("assessment", Keys.Of(question.Resource, year.StartYear)),
            committed,
            "K",
            limit.HighestMw
        );
    }

    private Term Used(ChargedAccount account)
    {
        var used = account.StopLoss.Used;
        var rows = book.NonperformanceOf[Keys.Of(question.Resource, year.StartYear)]
            .Where(row => row.Seller == question.Seller && row.Day < time.Day)
            .ToList();
        var earlier = used.Most - Money.Sum(rows.Select(row => row.Amount));
        var billedElsewhere = rows.Select(row => Read(row.Fact!, "billed elsewhere", row.Amount.Dollars));
        return working.Step(
            $"Stop-loss used before the charge {whose}",
            "used",
            used.Most.Dollars,
            Working.Dollars,
            Sum([Named("the year's earlier intervals", earlier.Dollars), .. billedElsewhere]),
            StopLoss.Citation,
            used.Known is null ? "A gap hides some earlier intervals, so this is the most that they can have used." : ""
        );
    }
}
