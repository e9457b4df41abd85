using Capsettle.Elcc.Engine;

namespace Capsettle.Elcc.Outlook;

/// <summary>What more of another class does to a subject class's rating.</summary>
public enum Interaction
{
    /// <summary>Nothing that the simulation can tell from noise.</summary>
    Neutral,
    Complementary,
    Antagonistic,
}

/// <param name="RatingChange">Of the subject, in the tenth year, when the other class gains <paramref name="AddedMw"/>.</param>
public sealed record ClassInteraction(
    string Subject,
    string Other,
    Interaction Interaction,
    double AddedMw,
    Estimate RatingChange
);

/// <summary>RAA Schedule 9.1 J(3)(d): the expected deployment, bent against a subject class.</summary>
public static class FloorForecast
{
    /// <summary>(i): the subject class's own growth is sped up. The schedule does not adjust a decline.</summary>
    public static double OfSubject(double present, double expected, int year) =>
        Bent(present, expected, year, expected > present ? 1 : 0);

    /// <summary>(ii) and (iii): a change that hurts the subject is sped up, and one that helps it is slowed.</summary>
    public static double OfOther(double present, double expected, int year, Interaction interaction) =>
        Bent(
            present,
            expected,
            year,
            interaction switch
            {
                Interaction.Antagonistic => Math.Sign(expected - present),
                Interaction.Complementary => Math.Sign(present - expected),
                _ => 0,
            }
        );

    /// <summary>The change since year 0 is multiplied by a factor that grows exponentially to 2, or shrinks to a half, at year ten.</summary>
    private static double Bent(double present, double expected, int year, int doublings) =>
        doublings == 0 ? expected : Math.Max(0, present + (expected - present) * Math.Pow(2, doublings * year / 10.0));
}
