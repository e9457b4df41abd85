namespace Capsettle.Platform.Access;

public static class Roles
{
    public const string Publisher = "publisher";
    public const string Operator = "operator";
    public const string Billing = "billing";
    public const string Seller = "seller";
    public const string Lse = "lse";

    public const string All = $"{Publisher} {Operator} {Billing} {Seller} {Lse}";
}
