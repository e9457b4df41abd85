using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>The energy in a portfolio's stores through one simulated year, and how they share their work (RAA Schedule 9.1 H).</summary>
internal sealed class StoreBank(int mostStores)
{
    private readonly State[] states = new State[mostStores];
    private Store[] stores = [];
    private int[] withFlow = [];
    private int[] withOutages = [];
    private (int Above, int Below, double Ratio)[] cascade = [];

    /// <summary>Every store is full, and every river runs as it does when they are.</summary>
    public bool AtRest { get; private set; }

    public double StoredMwh => states.Take(stores.Length).Sum(state => state.Mwh);

    private Span<State> States => states.AsSpan(0, stores.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginYear(Portfolio portfolio, double initialCharge)
    {
        stores = portfolio.Stores;
        withFlow = portfolio.WithFlow;
        withOutages = portfolio.WithOutages;
        cascade = portfolio.Cascade;
        for (var i = 0; i < stores.Length; i++)
        {
            var store = stores[i];
            states[i] = new State
            {
                Mwh = store.ExigentMwh + initialCharge * store.Mwh,
                FullMwh = store.ExigentMwh + store.Mwh,
                ExigentMwh = store.ExigentMwh,
                Efficiency = store.Efficiency,
                MwPerMwh = 1 / store.Efficiency,
                NameplateMw = store.NameplateMw,
                OutMw = store.Mw,
                InMw = store.ChargingMw,
            };
        }

        AtRest = initialCharge == 1 || stores.Length == 0;
    }

    /// <summary>Sets this hour's limits, and stores what cannot pass an outlet. Returns the MW by which water from upstream changes the direct output.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BeginHour(SimulatedYear year, int hour, int weatherHour)
    {
        if (withOutages.Length > 0)
        {
            TakeOutages(year.StoreSpells, hour);
        }

        return withFlow.Length == 0 ? 0 : TakeFlows(year.Record, weatherHour);
    }

    /// <summary>What a store gave in the last <see cref="Discharge"/>, by its place in the portfolio.</summary>
    public double DischargedMw(int store) => states[store].PartMw;

    /// <summary>What the generator or river beside a store passes through their outlet this hour.</summary>
    public double DirectMw(int store) => states[store].DirectMw;

    /// <summary>What the stores could deliver this hour, without exigent water.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DeliverableMw()
    {
        var total = 0.0;
        foreach (ref var state in States)
        {
            total += state.RoomMw = double.MaxNative(0, double.MinNative(state.OutMw, state.Mwh - state.ExigentMwh));
        }

        return total;
    }

    /// <summary>Covers what it can of <paramref name="unmetMw"/>, and returns the MW delivered. Follows <see cref="DeliverableMw"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Discharge(double unmetMw, double deliverableMw, DispatchOrder order)
    {
        var delivered =
            order == DispatchOrder.ProRata ? ShareByNameplate(unmetMw, deliverableMw) : ShareInOrder(unmetMw);
        foreach (ref var state in States)
        {
            state.Mwh -= state.PartMw;
        }

        return delivered < unmetMw && withFlow.Length > 0
            ? delivered + DrawExigentWater(unmetMw - delivered)
            : delivered;
    }

    /// <summary>Takes what it can of <paramref name="surplusMw"/>, and returns the MW taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Charge(double surplusMw)
    {
        var room = 0.0;
        foreach (ref var state in States)
        {
            room += state.RoomMw = double.MinNative(state.InMw, state.MwToFill);
        }

        var taken = ShareByNameplate(surplusMw, room);
        foreach (ref var state in States)
        {
            state.Fill(state.PartMw);
        }

        return taken;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndHour()
    {
        var atRest = cascade.Length == 0 || PassWaterOn();
        foreach (ref var state in States)
        {
            atRest &= state.Mwh == state.FullMwh;
        }

        AtRest = atRest;
    }

    /// <summary>A store that is out neither delivers nor charges, and keeps its energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeOutages(SpellLog spells, int hour)
    {
        foreach (var i in withOutages)
        {
            var store = stores[i];
            var isOut = spells.StateOf(store.Place, hour) == ChainState.Out;
            states[i].OutMw = isOut ? 0 : store.Mw;
            states[i].InMw = isOut ? 0 : store.ChargingMw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TakeFlows(int record, int weatherHour)
    {
        var change = 0.0;
        foreach (var i in withFlow)
        {
            var store = stores[i];
            ref var state = ref states[i];
            var usual = store.Flow!.At(record, weatherHour);
            var flow = double.MaxNative(0, usual + state.ArrivingMw);
            var direct = double.MinNative(flow, store.OutletMw);
            var clipped = double.MinNative(flow - direct, store.ChargingMw);
            change += direct - double.MinNative(usual, store.OutletMw);
            (state.WaterAtStart, state.ArrivingMw) = (state.Mwh + state.ArrivingMw, 0);
            state.Fill(clipped);
            state.DirectMw = direct;
            state.OutMw = double.MinNative(store.Mw, store.OutletMw - direct);
            state.InMw = double.MinNative(
                store.ChargingMw - clipped,
                store.GridCharging ? store.OutletMw + direct : direct
            );
        }

        return change;
    }

    /// <summary>Sends downstream what each plant released beyond its usual flow, or held back. True if there is nothing to send.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassWaterOn()
    {
        var still = true;
        foreach (var (above, below, ratio) in cascade)
        {
            var released = states[above].WaterAtStart - states[above].Mwh;
            states[below].ArrivingMw += ratio * released;
            still &= released == 0;
        }

        return still;
    }

    private double DrawExigentWater(double unmetMw)
    {
        var room = 0.0;
        foreach (ref var state in States)
        {
            state.OrdinaryPartMw = state.PartMw;
            room += state.RoomMw = double.MaxNative(
                0,
                double.MinNative(state.OutMw - state.PartMw, double.MinNative(state.Mwh, state.ExigentMwh))
            );
        }

        var drawn = ShareByNameplate(unmetMw, room);
        foreach (ref var state in States)
        {
            state.Mwh -= state.PartMw;
            state.PartMw += state.OrdinaryPartMw;
        }

        return drawn;
    }

    /// <summary>Gives each store a part in proportion to its nameplate; what one has no room for passes to the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ShareByNameplate(double wantedMw, double roomMw)
    {
        // The level is MW per MW of nameplate. Each pass raises it by what the stores that it fills leave over.
        var level = wantedMw >= roomMw ? double.PositiveInfinity : 0;
        for (var filledBefore = -1; wantedMw < roomMw; )
        {
            var (left, open, filled) = (wantedMw, 0.0, 0);
            foreach (ref var state in States)
            {
                if (state.RoomMw <= level * state.NameplateMw)
                {
                    (left, filled) = (left - state.RoomMw, filled + 1);
                }
                else
                {
                    open += state.NameplateMw;
                }
            }

            if (filled <= filledBefore || open == 0)
            {
                break;
            }

            (level, filledBefore) = (left / open, filled);
        }

        foreach (ref var state in States)
        {
            state.PartMw = double.MinNative(state.RoomMw, level * state.NameplateMw);
        }

        return double.MinNative(wantedMw, roomMw);
    }

    private double ShareInOrder(double wantedMw)
    {
        var left = wantedMw;
        foreach (ref var state in States)
        {
            left -= state.PartMw = double.MinNative(state.RoomMw, left);
        }

        return wantedMw - left;
    }

    private struct State
    {
        public double Mwh,
            FullMwh,
            ExigentMwh,
            Efficiency,
            MwPerMwh,
            NameplateMw;

        // This hour's limits, and the working of a share.
        public double OutMw,
            InMw,
            DirectMw,
            RoomMw,
            PartMw,
            OrdinaryPartMw;

        // Water beyond the usual flow: on its way from upstream, and in hand as the hour began.
        public double ArrivingMw,
            WaterAtStart;

        public readonly double MwToFill => (FullMwh - Mwh) * MwPerMwh;

        /// <summary>Ends exactly full, so that rounding never keeps the bank from coming to rest.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Fill(double mw)
        {
            var filled = Mwh + mw * Efficiency;
            Mwh = filled > FullMwh - 1e-9 ? FullMwh : filled;
        }
    }
}
