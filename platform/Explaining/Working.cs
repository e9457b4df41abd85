using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Platform.Explaining;

/// <summary>
/// Where one service writes down the steps behind its values, and what it must ask the services before it.
/// </summary>
public sealed class Working(string service, Book book, bool ownOnly)
{
    public const string Mw = "MW";
    public const string Dollars = "$";
    public const string Rate = "$/MW-day";
    public const string Ratio = "";

    private readonly Answers answers = new();
    private readonly Dictionary<string, Question> asked = [];
    private readonly HashSet<string> written = [];

    /// <summary>Whether other parties' steps and facts are to be left out.</summary>
    public bool OwnOnly => ownOnly;

    /// <summary>The refusal for a value that was there when it was asked about, and has since gone.</summary>
    public static RpcException Gone() =>
        Refusal.Overtaken("The market changed while the explanation was being put together. Ask again.");

    /// <summary>Writes a step down. Its title names it: a second step with the same title is the same step.</summary>
    public Term Step(
        string title,
        string symbol,
        decimal? value,
        string unit,
        Term how,
        string section = "",
        string note = ""
    )
    {
        var text = value switch
        {
            null => "",
            { } dollars when unit == Dollars => $"{dollars:F2}",
            { } number => number.ToText(),
        };
        return Term.Using(Write(title, text, unit, how, section, note), symbol, value);
    }

    /// <summary>A step whose outcome is a word.</summary>
    public Term Finding(string title, string outcome, Term how, string section = "", string note = "") =>
        Term.Using(Write(title, outcome, "", how, section, note), outcome, null);

    /// <summary>One part of an amount that was split by largest remainder.</summary>
    public Term Share(
        string title,
        string symbol,
        Money share,
        (Term Term, Money Value) amount,
        (Term Term, decimal Value) weight,
        (Term Term, decimal Value) weights,
        string section
    )
    {
        var spare = share.Dollars - (decimal.Floor(100 * amount.Value.Dollars * weight.Value / weights.Value) / 100);
        return Step(
            title,
            symbol,
            share.Dollars,
            Dollars,
            $"floor(100 * {amount.Term} * {weight.Term} / {weights.Term}) / 100 + {Term.Named("spare cent", spare)}",
            section,
            "The cents that rounding down leaves over go to the largest remainders."
        );
    }

    /// <summary>A value that came in a result, which the service that sent it will explain.</summary>
    public Term Ask(string sender, (string Kind, string Key) result, Question question, string symbol, decimal? value)
    {
        question = new Question(question)
        {
            Service = sender,
            Version = book.Current(result.Kind, result.Key)?.Version ?? 0,
            Value = value?.ToText() ?? "",
        };
        asked.TryAdd(question.Id, question);
        return Term.Using(question.Id, symbol, value);
    }

    /// <summary>Hands on a question about a value that only passed through this service.</summary>
    public Term Pass(string sender, (string Kind, string Key) result, Question question) =>
        Ask(sender, result, question, "", question.Value.ToOptionalDecimal());

    /// <summary>A number in a fact that the rules keep only as part of another.</summary>
    public Term Read(Source fact, string column) => Term.Read(fact, column, Cite(fact)[column].ToDecimal());

    /// <summary>Null for a blank.</summary>
    public decimal? ValueOf(Source fact, string column) => Cite(fact)[column].ToOptionalDecimal();

    internal Answers Answer(IEnumerable<Question> questions)
    {
        var explain = book.Explainer(this);
        foreach (var question in questions)
        {
            answers.Answered[question.Id] = explain(question).Uses[0];
        }

        answers.Asked.Add(asked.Values);
        return answers;
    }

    private CitedFact Cite(Source fact) => CitedFact.Of(book.Current(fact.Table, fact.Key)?.Body as Fact)!;

    private string Write(string title, string value, string unit, Term how, string section, string note)
    {
        var id = $"{service}: {title}";
        var isRead = how is { Uses: [], Facts.Count: > 0 } && how.Arithmetic == value;
        if (written.Add(id))
        {
            answers.Steps.Add(
                new Step
                {
                    Id = id,
                    Title = title,
                    Value = value,
                    Unit = unit,
                    Formula = isRead ? "" : how.Formula,
                    Arithmetic = isRead ? "" : how.Arithmetic,
                    Section = section,
                    Note = note.Trim(),
                    Service = service,
                    Uses = { how.Uses.Distinct() },
                    Facts = { how.Facts.Distinct().Select(Cite) },
                }
            );
        }

        return id;
    }
}
