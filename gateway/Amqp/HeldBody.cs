using Microsoft.Win32.SafeHandles;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// The body of a message that waits for its turn. A large one waits in a temporary file, since a copy beside the client's
/// buffer would double what the queue takes of the heap. The broker keeps the message, so nothing depends on that file.
/// </summary>
internal sealed class HeldBody : IDisposable
{
    private const int LargestInMemory = 256 << 10;

    private readonly SafeFileHandle? file;
    private byte[]? bytes;

    public HeldBody(ReadOnlySpan<byte> body)
    {
        Length = body.Length;
        file = body.Length > LargestInMemory ? TryWrite(body) : null;
        bytes = file is null ? body.ToArray() : null;
    }

    public int Length { get; }

    /// <summary>
    /// Gives the body up, and so is called once. A queue that has been peeked at keeps hold of what has left it.
    /// </summary>
    public byte[] Take()
    {
        if (Interlocked.Exchange(ref bytes, null) is { } held)
        {
            return held;
        }

        using var stream = new FileStream(file!, FileAccess.Read, bufferSize: 0);
        var read = new byte[Length];
        stream.ReadExactly(read);
        return read;
    }

    public void Dispose() => file?.Dispose();

    /// <summary>Null where there is no folder to write to, or no room in it.</summary>
    private static SafeFileHandle? TryWrite(ReadOnlySpan<byte> body)
    {
        SafeFileHandle? file = null;
        try
        {
            var path = Path.GetTempFileName();
            file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);

            // An open file outlives its name, so even a process that is killed leaves nothing behind.
            File.Delete(path);
            RandomAccess.Write(file, body, fileOffset: 0);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            file?.Dispose();
            return null;
        }
    }
}
