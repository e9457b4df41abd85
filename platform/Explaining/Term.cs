using System.Runtime.CompilerServices;
using Capsettle.Market;

namespace Capsettle.Platform.Explaining;

/// <summary>
/// A formula written once, as an interpolated string, and read twice: in symbols and with the values.
/// It only describes. Every value comes from the rules.
/// </summary>
[InterpolatedStringHandler]
public sealed class Term
{
    /// <summary>The compiler calls this to begin an interpolated string.</summary>
    public Term(int literalLength, int formattedCount) { }

    private Term(string formula, string arithmetic)
    {
        Formula = formula;
        Arithmetic = arithmetic;
    }

    public string Formula { get; private set; } = "";

    public string Arithmetic { get; private set; } = "";

    /// <summary>The ids of steps and questions.</summary>
    public List<string> Uses { get; } = [];

    public List<Source> Facts { get; } = [];

    /// <summary>Gives an interpolated string its type where nothing else does.</summary>
    public static Term Of(Term term) => term;

    /// <summary>The term of a step that has no arithmetic.</summary>
    public static Term Words(string formula = "") => new(formula, "");

    public static Term Named(string symbol, decimal value) => new(symbol, Text(value));

    /// <summary>A value straight from a fact.</summary>
    public static Term Read(Source fact, string symbol, decimal value) => Named(symbol, value).Citing(fact);

    /// <summary>
    /// The sum of terms, or zero if there are none. Terms that read alike are named once in the formula.
    /// </summary>
    public static Term Sum(IEnumerable<Term> terms)
    {
        var all = terms.ToList();
        var formulas = all.GroupBy(
            term => term.Formula,
            (formula, alike) => alike.Count() == 1 ? formula : SumOf(formula)
        );
        var sum =
            all.Count == 0 ? new Term("0", "0") : new Term(Join(formulas), Join(all.Select(term => term.Arithmetic)));
        all.ForEach(term => sum.With(term));
        return sum;

        static string SumOf(string formula) =>
            formula.Any(char.IsWhiteSpace) ? $"sum of ({formula})" : $"sum of {formula}";

        static string Join(IEnumerable<string> parts) => string.Join(" + ", parts).Replace("+ -", "- ");
    }

    public void AppendLiteral(string text)
    {
        Formula += text.Replace('*', 'x');
        Arithmetic += text;
    }

    public void AppendFormatted(decimal number) => AppendLiteral(Text(number));

    public void AppendFormatted(Term term)
    {
        Formula += term.Formula;
        Arithmetic += term.Arithmetic;
        With(term);
    }

    /// <summary>
    /// Takes on the steps and facts of another term, which bears on this one without being in its arithmetic.
    /// </summary>
    public Term With(Term other)
    {
        Uses.AddRange(other.Uses);
        Facts.AddRange(other.Facts);
        return this;
    }

    public Term Citing(params IEnumerable<Source?> facts)
    {
        Facts.AddRange(facts.OfType<Source>());
        return this;
    }

    internal static Term Using(string id, string symbol, decimal? value) =>
        new(symbol, value is { } known ? Text(known) : "") { Uses = { id } };

    private static string Text(decimal value) => value < 0 ? $"({value.ToText()})" : value.ToText();
}
