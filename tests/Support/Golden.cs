namespace Capsettle.Tests.Support;

public static class Golden
{
    public static bool IsUpdating => Environment.GetEnvironmentVariable("CAPSETTLE_UPDATE") == "1";

    /// <summary>Holds a file in the checkout to what the code makes. With CAPSETTLE_UPDATE=1 the file is written instead.</summary>
    public static void AssertIs(string path, string made)
    {
        if (IsUpdating)
        {
            File.WriteAllText(path, made);
        }

        Assert.True(
            File.ReadAllText(path) == made,
            $"{Path.GetFileName(path)} is out of date. Run this test with CAPSETTLE_UPDATE=1, and review the difference."
        );
    }
}
