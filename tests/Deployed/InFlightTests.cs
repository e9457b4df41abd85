using System.Buffers;
using System.Net.Http.Headers;
using System.Text;
using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Capsettle.Gateway.InFlight;
using Capsettle.Tests.Access;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Net.Client;

namespace Capsettle.Tests.Deployed;

/// <summary>More is sent to a gateway than it could work on at once.</summary>
[Collection(nameof(Deployment))]
public class InFlightTests(Deployment deployment)
{
    private const int Mebibyte = 1 << 20;
    private const string HeapLimit = "DOTNET_GCHeapHardLimit";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_gateway_with_the_charts_memory_takes_all_that_is_valid_and_refuses_the_rest()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "in-flight");
        var gateway = deployment["gateway"];
        await gateway.TerminateAsync();
        var logged = gateway.Log.Length;
        gateway.Settings[HeapLimit] = $"{384 * Mebibyte:x}";
        try
        {
            // The queue is full before the gateway starts, so all of it is on offer at once.
            for (var day = 1; day <= 34; day++)
            {
                await outsider.PublishAsync(LargestMessageOf(outsider, day));
            }

            await deployment.ReadyAsync();
            await outsider.HearOutcomesAsync();
            Assert.All(outsider.Outcomes, outcome => Assert.NotEqual(Outcome.Refused, outcome.Status));

            var message = Encoding.UTF8.GetBytes(LargestMessageOf(outsider, day: 1));
            var replies = await Task.WhenAll(Enumerable.Range(0, 34).Select(_ => PostAsync("/v1/events", message)));
            Assert.All(replies, reply => Assert.Matches("^200 .*already_had", reply));

            await AssertEmptyObjectsAreRefusedAsync();
            Assert.DoesNotContain("OutOfMemory", gateway.Log[logged..]);
        }
        finally
        {
            gateway.Settings.Remove(HeapLimit);
            await gateway.KillAsync();
        }
    }

    [Fact]
    public async Task Work_waits_for_room_in_turn_and_is_turned_away_when_too_much_waits()
    {
        using var budget = new ByteBudget(10 * Mebibyte, Timeout.InfiniteTimeSpan);
        var first = await budget.TakeAsync(6 * Mebibyte, Cancel);
        var waiting = Enumerable
            .Range(0, ByteBudget.MostWaiting)
            .Select(_ => budget.TakeAsync(99 * Mebibyte, Cancel))
            .ToList();
        Assert.Null(await budget.TakeAsync(Mebibyte, Cancel));
        Assert.DoesNotContain(waiting, turn => turn.IsCompleted);

        first!.Dispose();
        foreach (var turn in waiting)
        {
            (await turn)!.Dispose();
        }

        using var impatient = new ByteBudget(Mebibyte, TimeSpan.FromMilliseconds(20));
        using var all = await impatient.TakeAsync(Mebibyte, Cancel);
        Assert.Null(await impatient.TakeAsync(1, Cancel));
    }

    [Fact]
    public void A_body_has_the_same_count_in_JSON_as_in_protobuf_but_for_its_brackets()
    {
        var request = new SubmitRequest { Market = "m", Facts = { Holiday(1), Holiday(2), new Fact() } };
        var binary = Census.OfProtobuf(new ReadOnlySequence<byte>(request.ToByteArray()), SubmitRequest.Descriptor, 99);
        var json = Census.OfJson(new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes($"\uFEFF{request}")), 99);

        Assert.Equal((10, 3), (binary.Values, binary.Items));
        Assert.Equal((12, 3), (json.Values, json.Items));
    }

    private static Fact Holiday(int day) =>
        new()
        {
            Revision = 1,
            Holidays = new() { Date = $"2030-01-{1 + (day % 31):D2}" },
        };

    private static string LargestMessageOf(Outsider outsider, int day) =>
        outsider.EventOf(Holiday(day)).ToJsonString().PadRight(FactEvents.LargestMessage);

    private static byte[] Repeated(string before, string item, string after, int mebibytes) =>
        Encoding.UTF8.GetBytes(
            new StringBuilder()
                .Insert(0, item, mebibytes * Mebibyte / item.Length)
                .Insert(0, before)
                .Append(after)
                .ToString()
        );

    private async Task AssertEmptyObjectsAreRefusedAsync()
    {
        var facts = Repeated("{\"facts\":[", "{},", "{}]}", mebibytes: 31);
        Assert.Matches("^400 .*at most 50000", await PostAsync("/v1/facts", facts));
        Assert.Matches("^413 .*more than 1,000,000 values", await PostAsync("/v1/what-if", facts));
        Assert.Matches(
            "^400 .*more than 500,000 values",
            await PostAsync("/v1/events", Repeated("[", "0,", "0]", mebibytes: 7))
        );

        // An empty fact is two bytes of protobuf.
        var emptyFacts = Repeated("", "\u0012\0", "", mebibytes: 31);
        using var channel = GrpcChannel.ForAddress(deployment.Url);
        foreach (var encoding in new[] { "identity", "gzip" })
        {
            var headers = new Metadata
            {
                { "authorization", $"Bearer {Credentials.KeyOf("operator")}" },
                { "grpc-internal-encoding-request", encoding },
            };
            var calls = channel.CreateCallInvoker();
            var (refusal, _) = await calls.GrpcAsync("/capsettle.v1.MarketService/Submit", emptyFacts, headers);
            Assert.Contains("at most 50000", refusal.Detail);

            var sound = new SubmitRequest { Market = "in-flight", Facts = { Enumerable.Repeat(Holiday(1), 5000) } };
            var (_, reply) = await calls.GrpcAsync("/capsettle.v1.MarketService/Submit", sound.ToByteArray(), headers);
            Assert.Equal(5000, SubmitResponse.Parser.ParseFrom(reply).Outcomes.Count);
        }
    }

    /// <summary>The reply's status and body.</summary>
    private async Task<string> PostAsync(string path, byte[] json)
    {
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Authorization = new("Bearer", Credentials.KeyOf("operator"));
        using var content = new ByteArrayContent(json);
        content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        using var reply = await http.PostAsync(deployment.Url + path, content, Cancel);
        return $"{(int)reply.StatusCode} {await reply.Content.ReadAsStringAsync(Cancel)}";
    }
}
