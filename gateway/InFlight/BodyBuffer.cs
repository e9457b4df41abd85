using System.Buffers;
using System.IO.Pipelines;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Capsettle.Gateway.InFlight;

/// <summary>A body in memory. It is held in small blocks, each of which is let go as soon as it has been parsed.</summary>
internal sealed class BodyBuffer : IRequestBodyPipeFeature, IDisposable
{
    private static readonly PipeOptions Unbounded = new(pauseWriterThreshold: 0, minimumSegmentSize: 16 << 10);

    private readonly Pipe pipe = new(Unbounded);

    public PipeReader Reader => pipe.Reader;

    public long Length { get; private set; }

    /// <summary>All that has been stored, until <see cref="Reader"/> takes it.</summary>
    public ReadOnlySequence<byte> Bytes
    {
        get
        {
            if (!pipe.Reader.TryRead(out var stored))
            {
                return ReadOnlySequence<byte>.Empty;
            }

            pipe.Reader.AdvanceTo(stored.Buffer.Start);
            return stored.Buffer;
        }
    }

    /// <summary>The body of a request that <see cref="RequestIntake"/> has admitted.</summary>
    public static ReadOnlySequence<byte> BytesOf(HttpContext http) =>
        (http.Features.Get<IRequestBodyPipeFeature>() as BodyBuffer)?.Bytes ?? ReadOnlySequence<byte>.Empty;

    /// <summary>Reads on until the source ends, or until there are more than <paramref name="most"/> bytes. True if it ended.</summary>
    public async Task<bool> FillAsync(Stream source, long most, CancellationToken cancel)
    {
        while (Length <= most)
        {
            var count = await source.ReadAsync(pipe.Writer.GetMemory(), cancel);
            if (count == 0)
            {
                await pipe.Writer.CompleteAsync();
                return true;
            }

            pipe.Writer.Advance(count);
            Length += count;
            await pipe.Writer.FlushAsync(cancel);
        }

        return false;
    }

    public void Dispose()
    {
        pipe.Writer.Complete();
        pipe.Reader.Complete();
    }
}
