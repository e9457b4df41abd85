namespace Capsettle.Contracts;

public partial class Tranche
{
    /// <summary>Its own price as a <see cref="Question"/> names it. Blank where it has none.</summary>
    public string OwnPrice => Price?.Value ?? "";
}
