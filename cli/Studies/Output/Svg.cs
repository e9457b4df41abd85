using System.Xml.Linq;

namespace Capsettle.Cli.Studies;

/// <summary>A drawing in a report. Plotting libraries bring native code for every platform, which is too much for four charts.</summary>
internal sealed class Svg(string description, double height)
{
    public const double Width = 900;
    public const string Ink = "#1c2430";
    public const string Grid = "#d5dae1";

    /// <summary>Okabe and Ito's colours, which stay distinct for colour-blind readers.</summary>
    public static readonly string[] Colours = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

    public XElement Element { get; } =
        Node("svg", ("viewBox", $"0 0 {Width} {height}"), ("role", "img"), ("aria-label", Report.Legal(description)));

    /// <summary>Round values, about five of them, that cover a range.</summary>
    public static double[] Ticks(double least, double most)
    {
        var rough = Math.Max(most - least, 1e-3) / 5;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step =
            power
            * (
                rough <= power ? 1
                : rough <= 2 * power ? 2
                : rough <= 5 * power ? 5
                : 10
            );
        var first = Math.Floor(least / step + 1e-9);
        return
        [
            .. Enumerable
                .Range(0, Math.Max(1, (int)(Math.Ceiling(most / step - 1e-9) - first)) + 1)
                .Select(i => (first + i) * step + 0.0),
        ];
    }

    public void Box(double x, double y, double width, double tall, string fill, double opacity = 1) =>
        Element.Add(
            Node(
                "rect",
                ("x", x),
                ("y", y),
                ("width", Math.Max(0, width)),
                ("height", Math.Max(0, tall)),
                ("fill", fill),
                ("fill-opacity", opacity)
            )
        );

    public void Line(string stroke, double width, IEnumerable<(double X, double Y)> points, bool dashed = false) =>
        Element.Add(
            Node(
                "polyline",
                ("points", string.Join(' ', points.Select(p => $"{p.X:0.#},{p.Y:0.#}"))),
                ("fill", "none"),
                ("stroke", stroke),
                ("stroke-width", width),
                ("stroke-dasharray", dashed ? "6 4" : "none")
            )
        );

    public void Label(double x, double y, string text, string anchor = "middle", string fill = Ink)
    {
        var label = Node("text", ("x", x), ("y", y + 4), ("text-anchor", anchor), ("fill", fill));
        label.Add(Report.Legal(text));
        Element.Add(label);
    }

    /// <summary>Draws the grid of a vertical axis, and returns the height at which a value stands.</summary>
    public Func<double, double> Axis(double[] ticks, double left, double top, double bottom, Func<double, string> text)
    {
        double Y(double value) =>
            bottom - (bottom - top) * (Math.Max(value, ticks[0]) - ticks[0]) / (ticks[^1] - ticks[0]);
        foreach (var tick in ticks)
        {
            Line(Grid, 1, [(left, Y(tick)), (Width, Y(tick))]);
            Label(left - 8, Y(tick), text(tick), "end");
        }

        return Y;
    }

    public void Legend(double x, IEnumerable<(string Name, string Colour)> entries)
    {
        foreach (var (name, colour) in entries)
        {
            Box(x, 4, 12, 12, colour);
            Label(x + 17, 10, name, "start");
            x += 36 + 6.5 * name.Length;
        }
    }

    private static XElement Node(string name, params (string Name, object Value)[] attributes) =>
        new(
            name,
            attributes.Select(a => new XAttribute(a.Name, a.Value is double number ? $"{number:0.##}" : a.Value))
        );
}
