namespace Capsettle.Cli.Output;

/// <summary>One line on a terminal that says what is happening. A pipe or a log gets none of it.</summary>
internal sealed class ProgressLine(TextWriter stderr, bool isTerminal) : IDisposable
{
    private const string EraseLine = "\r\e[K";

    public ProgressLine(TextWriter stderr)
        : this(stderr, stderr == Console.Error && !Console.IsErrorRedirected) { }

    public void Show(string step) => Write($"{step}...");

    public void Clear() => Write("");

    public void Dispose() => Clear();

    private void Write(string text)
    {
        if (isTerminal)
        {
            stderr.Write(EraseLine + text);
        }
    }
}
