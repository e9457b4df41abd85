using System.Text;

namespace Capsettle.Contracts;

public static class Keys
{
    /// <summary>Joins the parts of a key with bars. A bar inside a name is escaped, so different parts never give one key.</summary>
    public static string Of(params string[] parts) =>
        string.Join(
            '|',
            Array.Exists(parts, part => part.AsSpan().ContainsAny('\\', '|'))
                ? Array.ConvertAll(parts, part => part.Replace("\\", "\\\\").Replace("|", "\\|"))
                : parts
        );

    /// <summary>The parts that were joined into a key.</summary>
    public static List<string> PartsOf(string key)
    {
        var parts = new List<string>();
        var part = new StringBuilder();
        for (var i = 0; i < key.Length; i++)
        {
            if (key[i] == '|')
            {
                parts.Add(part.ToString());
                part.Clear();
                continue;
            }

            if (key[i] == '\\' && i + 1 < key.Length)
            {
                i++;
            }

            part.Append(key[i]);
        }

        parts.Add(part.ToString());
        return parts;
    }

    /// <summary>The key of a resource's result for the delivery year that starts in <paramref name="year"/>.</summary>
    public static string Of(string resource, int year) => $"{Of(resource)}|{year}/{year + 1}";
}
