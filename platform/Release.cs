namespace Capsettle.Platform;

internal static class Release
{
    /// <summary>The package's version, such as 0.1.0. Builds of one version can differ in their rules.</summary>
    public static string Name { get; } = typeof(Release).Assembly.GetName().Version!.ToString(fieldCount: 3);
}
