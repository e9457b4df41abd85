namespace Capsettle.Elcc.Engine;

/// <summary>The increment of an Unlimited class: one more unit, whose rates are the class's averages by MW.</summary>
internal static class AddedUnit
{
    public static UnlimitedUnit Of(RatedClass rated, double mw)
    {
        var units = rated.Members.Cast<UnlimitedUnit>().Where(unit => unit.Mw > 0).ToList();
        double Mean(Func<UnlimitedUnit, double> value) =>
            units.Sum(unit => unit.Offered * unit.Mw * value(unit)) / rated.NameplateMw;
        var (forced, derated) = (Mean(unit => unit.ForcedOutageRate), Mean(unit => unit.DeratedRate));

        // The mean chance of repair, but slow enough for a chain to be out this often.
        var repaired = Mean(unit => unit.MttrHours >= 1 ? 1 : 0);
        var repairs = Mean(unit => unit.MttrHours >= 1 ? 1 / unit.MttrHours.Value : 0);
        var mttr = Math.Max(
            repairs > 0 ? repaired / repairs : 1,
            (forced + derated) / Math.Max(1e-9, 1 - forced - derated)
        );
        return new UnlimitedUnit(rated.Name, rated.Name, mw, forced, mttr)
        {
            DeratedRate = derated,
            DeratedMw = derated > 0 ? mw * Mean(unit => unit.DeratedRate * unit.DeratedMw / unit.Mw) / derated : 0,
        };
    }
}
