using Capsettle.Contracts;
using Capsettle.Platform.Access;

namespace Capsettle.Gateway.Access;

/// <summary>A caller whose credential holds. A grant is a role such as <c>operator</c>, or a party such as <c>seller:ACME</c>.</summary>
internal sealed record Principal(string Name, IReadOnlyList<string> Grants)
{
    public const string GrantForms = "publisher, operator, billing, seller:NAME or lse:NAME";

    public IReadOnlyList<string> Sellers => PartiesOf(Roles.Seller);

    public IReadOnlyList<string> Lses => PartiesOf(Roles.Lse);

    public string ScratchPrefix => $"{Markets.Scratch}{Bearer.Hash(Name)[..16]}-";

    public Identity Identity =>
        new()
        {
            Name = Name,
            Roles = { Roles.All.Split(' ').Where(Has) },
            Sellers = { Sellers },
            Lses = { Lses },
            ScratchPrefix = ScratchPrefix,
        };

    /// <summary>A party needs a name, because a blank filter admits everybody's rows.</summary>
    public static bool IsGrant(string? grant) =>
        grant?.Split(':', 2) switch
        {
            [Roles.Publisher or Roles.Operator or Roles.Billing] => true,
            [Roles.Seller or Roles.Lse, var party] => party.Length > 0 && party == party.Trim(),
            _ => false,
        };

    public static bool IsParty(string role) => role is Roles.Seller or Roles.Lse;

    public bool Has(string role) => IsParty(role) ? PartiesOf(role).Count > 0 : Grants.Contains(role);

    public IReadOnlyList<string> PartiesOf(string role) =>
        [
            .. Grants
                .Where(grant => grant.StartsWith($"{role}:", StringComparison.Ordinal))
                .Select(grant => grant[(role.Length + 1)..])
                .Distinct(),
        ];
}
