using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class KindRow
{
    public static KindRow Of(LineKind kind) =>
        new()
        {
            Name = kind.Name,
            Label = kind.Label,
            Citation = kind.Citation,
            Billed = kind.Billed.Name(),
            PaidBy = kind.PaidBy.Name(),
            PaidTo = kind.PaidTo.Name(),
            Subject = kind.Subject.Name(),
            ReportedOnly = kind == LineKinds.ReliefForfeit,
            MarketLine = kind.IsMarketLine,
            NeedsWholeBill = kind.NeedsWholeBill,
        };
}
