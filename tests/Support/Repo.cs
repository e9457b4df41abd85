namespace Capsettle.Tests.Support;

/// <summary>Where the checkout and the optional reference data are.</summary>
public static class Repo
{
    public static string Root { get; } = FindRoot();

    public static string File(params string[] parts) => Path.Combine([Root, .. parts]);

    /// <summary>A path in the reference folder beside the checkout. Skips the test when the folder is absent.</summary>
    public static string Shared(params string[] parts)
    {
        var path = Path.GetFullPath(Path.Combine([Root, "..", "shared", .. parts]));
        Assert.SkipUnless(
            Path.Exists(path),
            $"The reference data ../shared/{string.Join('/', parts)} is not beside this checkout."
        );
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "capsettle.slnx")))
        {
            folder = folder.Parent
                ?? throw new InvalidOperationException("The tests must run from inside the checkout.");
        }

        return folder.FullName;
    }
}
