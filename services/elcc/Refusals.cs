using Capsettle.Elcc.Engine;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Elcc;

/// <summary>Turns what the engine and its rules refuse into answers of the API.</summary>
internal static class Refusals
{
    // A refusal travels in a header, so it must stay small.
    private const int MostProblems = 8,
        LongestCause = 2000;

    public static T Checked<T>(Func<T> work, Func<string, RpcException> refuse)
    {
        try
        {
            return work();
        }
        catch (StudyException refused)
        {
            throw refuse(Cause(refused));
        }
    }

    public static string Cause(StudyException refused) =>
        Brief(string.Join(' ', refused.Problems.Take(MostProblems)))
        + (
            refused.Problems.Count > MostProblems
                ? $" There are {refused.Problems.Count - MostProblems:N0} more problems."
                : ""
        );

    public static string Brief(string cause) =>
        (cause.Length > LongestCause ? $"{cause[..LongestCause]}..." : cause).Replace('\0', ' ');

    public static DeliveryYear Year(string text) =>
        DeliveryYear.TryParse(text, out var year)
            ? year
            : throw Refusal.Invalid(Brief($"delivery_year: '{text}' is not a delivery year such as 2027/2028."));
}
