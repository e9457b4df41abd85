namespace Capsettle.Testing.Rules.Performance;

/// <summary>What became of a stake in one interval.</summary>
public enum LineState
{
    NotAssessed,
    Known,

    /// <summary>Its resource has no reading.</summary>
    LacksReading,

    /// <summary>Its K or its share of the resource is not known.</summary>
    LacksPosition,

    LacksRatio,

    /// <summary>It is netted against a line that is withheld.</summary>
    LacksNetting,
}

/// <summary>One stake's line in one interval. Unless it is known, only its state and its bound mean anything.</summary>
public readonly record struct StakeLine(LineState State)
{
    public decimal ExpectedMw { get; init; }

    public decimal ActualMw { get; init; }

    /// <summary>The shortfall that is charged, to 10 places. A bonus is negative.</summary>
    public decimal ShortfallMw { get; init; }

    /// <summary>The part of the shortfall or bonus that the physical election has taken out of that.</summary>
    public decimal FrrShortfallMw { get; init; }

    /// <summary>The most that a withheld line can be short. Null where nothing bounds it.</summary>
    public decimal? MostShortfallMw { get; init; }

    public bool IsWithheld => State > LineState.Known;
}
