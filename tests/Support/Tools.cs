using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Capsettle.Tests.Support;

/// <summary>Other programs that tests need.</summary>
public static class Tools
{
    /// <summary>Skips a test that cannot run on this machine. CI sets CAPSETTLE_FULL_TESTS, and then it fails instead.</summary>
    public static void Require(bool isPresent, string what)
    {
        Assert.True(
            isPresent || Environment.GetEnvironmentVariable("CAPSETTLE_FULL_TESTS") != "1",
            $"This test needs {what}."
        );
        Assert.SkipUnless(isPresent, $"This test needs {what}.");
    }

    public static async Task<(int Status, string Output)> RunAsync(
        string program,
        IEnumerable<string> args,
        IDictionary<string, string>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        environment?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        using var process = Process.Start(start)!;
        var output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return (process.ExitCode, string.Concat(output));
    }

    /// <summary>Below the range of outgoing connections, so that it stays free while its server restarts.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, Random.Shared.Next(10_000, 30_000));
                probe.Start();
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken: try another.
            }
        }
    }

    /// <summary>Waits for something that must happen. The limit only keeps a fault from hanging the run.</summary>
    public static async Task EventuallyAsync(Func<Task<bool>> holds, string what)
    {
        for (var started = Stopwatch.StartNew(); !await holds(); await Task.Delay(100))
        {
            Assert.True(started.Elapsed < TimeSpan.FromMinutes(4), $"Gave up waiting until {what}.");
        }
    }
}
