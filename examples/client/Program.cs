// Prints a server's statements from a cursor: dotnet run -- http://127.0.0.1:8080 [AFTER]
using Capsettle.Contracts;
using Grpc.Core;
using Grpc.Net.Client;

using var channel = GrpcChannel.ForAddress(args[0]);
var allocation = new AllocationService.AllocationServiceClient(channel);
var headers = new Metadata();
if (Environment.GetEnvironmentVariable("CAPSETTLE_API_KEY") is { } key)
{
    headers.Add("authorization", $"Bearer {key}");
}

var request = new ListStatementsRequest { After = args.Length > 1 ? long.Parse(args[1]) : 0, TotalsOnly = true };
while (await allocation.ListStatementsAsync(request, headers) is { Statements.Count: > 0 } page)
{
    foreach (var statement in page.Statements)
    {
        Console.WriteLine(
            $"{statement.Number} {statement.Period} {statement.Role} {statement.Party} {statement.Difference}"
        );
    }

    // Store the cursor in the transaction that bills these statements, and none is billed twice.
    request.After = page.Cursor;
}
