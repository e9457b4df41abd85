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

    /// <summary>The key of a resource's result for the delivery year that starts in <paramref name="year"/>.</summary>
    public static string Of(string resource, int year) => $"{Of(resource)}|{year}/{year + 1}";
}
