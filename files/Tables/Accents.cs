using System.Text;

namespace Capsettle.Files.Tables;

/// <summary>
/// Joins a Latin letter and a separate accent into one character, so that two names that look alike are one name.
/// string.Normalize cannot do it: with invariant globalization it has no Unicode data.
/// </summary>
internal static class Accents
{
    private static readonly (char Accent, string Plain, string Joined)[] Letters =
    [
        ('\u0300', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('\u0301', "AEIOUYCNSZaeiouycnsz", "ÁÉÍÓÚÝĆŃŚŹáéíóúýćńśź"),
        ('\u0302', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
        ('\u0303', "ANOano", "ÃÑÕãñõ"),
        ('\u0308', "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
        ('\u030A', "AUau", "ÅŮåů"),
        ('\u030C', "CENRSZcenrsz", "ČĚŇŘŠŽčěňřšž"),
        ('\u0327', "CScs", "ÇŞçş"),
    ];

    public static string Compose(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange('\u0300', '\u0327'))
        {
            return text;
        }

        var composed = new StringBuilder(text);
        foreach (var (accent, plain, joined) in Letters)
        {
            for (var i = 0; i < plain.Length; i++)
            {
                composed.Replace($"{plain[i]}{accent}", $"{joined[i]}");
            }
        }

        return composed.ToString();
    }
}
