using System.Security.Cryptography;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Postings;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Elcc.Jobs;

/// <summary>Checks a study and queues it, once however often it is sent.</summary>
internal static class StudyQueue
{
    private const int MostUnfinished = 20;

    // Each seller has an allowance of its own, so that none can keep an operator from starting a study.
    private const int MostUnfinishedOfSeller = 2;

    /// <param name="exposure">For a study of a seller's risk.</param>
    public static async Task<StudyJob> StartAsync(
        Node node,
        StartStudyRequest request,
        Exposure? exposure,
        ServerCallContext context
    )
    {
        var id = StudyStore.CheckId(request.Id);
        var cancel = context.CancellationToken;
        if (request.Name.Length > FactColumn.MaxLength || request.Name.Any(char.IsControl))
        {
            throw Refusal.Invalid($"name: it has at most {FactColumn.MaxLength} characters, and no control character.");
        }

        var digest = Convert.ToHexStringLower(
            SHA256.HashData(new StartStudyRequest(request) { Market = "" }.ToByteArray())
        );
        if (await StudyStore.ReadAsync(node, request.Market, RepeatedAsync, cancel) is { } known)
        {
            return known;
        }

        var order = StudyOrder.Of(
            request,
            exposure,
            await Standing.InputsAsync(node, request.Market, cancel),
            Standing.Today(node)
        );
        Refusals.Checked(order.Begin, Refusal.Invalid);
        var input = StudyPack.Compress(StudyJson.Write(order));
        return await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            async change =>
            {
                var store = StudyStore.In(change);
                if (await RepeatedAsync(store) is { } raced)
                {
                    return raced;
                }

                await RequireRoomAsync(store, change.Market, request.Seller);
                await store.AddAsync(request, digest, input, change.Stamp.By);
                return await store.JobAsync(id);
            },
            cancel
        );

        async Task<StudyJob?> RepeatedAsync(StudyStore store) =>
            await store.DigestAsync(id) is not { } held ? null
            : held == digest ? await store.JobAsync(id)
            : throw Refusal.Invalid($"id: '{id}' was given to another study. Choose a new one.");
    }

    private static async Task RequireRoomAsync(StudyStore store, string market, string seller)
    {
        var most = seller.Length == 0 ? MostUnfinished : MostUnfinishedOfSeller;
        if (await store.CountUnfinishedAsync(seller) >= most)
        {
            var whose = seller.Length == 0 ? $"Market '{market}'" : $"Seller '{seller}'";
            throw Refusal.NotNow($"{whose} has {most} studies that have not ended. Wait for one, or cancel one.");
        }
    }
}
