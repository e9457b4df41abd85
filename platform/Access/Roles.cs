namespace Capsettle.Platform.Access;

public static class Roles
{
    public const string Publisher = "publisher",
        Operator = "operator",
        Billing = "billing",
        Seller = "seller",
        Lse = "lse";

    public const string All = $"{Publisher} {Operator} {Billing} {Seller} {Lse}";
}
