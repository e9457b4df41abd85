namespace Capsettle.Files.Import;

internal enum HourState
{
    Sound,
    Missing,
    Implausible,
}

/// <summary>One hour of a series on its way from a download to a table.</summary>
internal sealed class Hour(DateTime start)
{
    public DateTime Start => start;

    /// <summary>The row that gave the value, or that should have.</summary>
    public Reading? Source { get; set; }

    /// <summary>What the download says.</summary>
    public decimal? Given { get; set; }

    /// <summary>What will be written. Null is a blank, never zero.</summary>
    public decimal? Mw { get; set; }

    public HourState State { get; private set; }

    public string Cause { get; private set; } = "";

    public bool IsFilled { get; set; }

    public void Reject(HourState state, string cause)
    {
        State = state;
        Cause = cause;
        Mw = null;
    }
}
