namespace Capsettle.Files.Tables;

/// <summary>
/// Decides a file's decimal mark and date order from all of its cells, on every sheet that is read. A cell that can be
/// read only one way is a clue, and settles the cells that can be read both ways.
/// </summary>
internal sealed class Conventions
{
    private readonly char? separator;
    private readonly Findings findings;
    private readonly Clues point = new();
    private readonly Clues comma = new();
    private readonly Clues monthFirst = new();
    private readonly Clues dayFirst = new();
    private readonly Clues doubtfulPoint = new();
    private readonly Clues doubtfulComma = new();
    private readonly Clues doubtfulDate = new();

    public Conventions(IReadOnlyList<HeadedSheet> sheets, ReadOptions options, Findings findings)
    {
        separator = sheets is [var only] ? only.Sheet.Separator : null;
        this.findings = findings;
        foreach (var sheet in sheets)
        {
            var header = sheet.Header;
            for (var i = 0; i < header.Columns.Count; i++)
            {
                if (header.Places[i] >= 0 && header.Columns[i].Kind == CellKind.Number)
                {
                    WeighNumbers(sheet, header.Places[i], header.Columns[i].Name);
                }
                else if (header.Places[i] >= 0 && header.Columns[i].Kind is CellKind.Date or CellKind.Instant)
                {
                    WeighDates(sheet, header.Places[i], header.Columns[i].Name);
                }
            }
        }

        Mark = DecideMark(options.DecimalMark);
        Order = DecideOrder(options.DateOrder);
    }

    public DecimalMark Mark { get; }

    public DateOrder Order { get; }

    /// <summary>True when an error has said that the file cannot tell.</summary>
    public bool Undecided { get; private set; }

    /// <summary>For a refused cell that the other convention would read: says which cell it disagrees with.</summary>
    public string? Disagreement(Sheet sheet, string text, CellKind kind)
    {
        var isPoint = Mark == DecimalMark.Point;
        var otherMark = isPoint ? DecimalMark.Comma : DecimalMark.Point;
        var marks = isPoint ? point : comma;
        var isMonthFirst = Order == DateOrder.MonthFirst;
        var otherOrder = isMonthFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
        var orders = isMonthFirst ? monthFirst : dayFirst;
        return kind switch
        {
            CellKind.Number
                when marks.First is { } clue
                    && NumberText.Read(text, Mark) is null
                    && NumberText.Read(text, otherMark) is not null =>
                $"{CellText.Quote(text)} needs a decimal {Name(otherMark)}, but {clue.SeenFrom(sheet)} needs a decimal {Name(Mark)}. Use one decimal mark in the whole file.",
            CellKind.Date
            or CellKind.Instant
                when orders.First is { } clue
                    && DateText.Read(text, Order) is null
                    && DateText.Read(text, otherOrder) is not null =>
                $"{CellText.Quote(text)} is {Name(otherOrder)}, but {clue.SeenFrom(sheet)} is {Name(Order)}. Use one order in the whole file.",
            _ => null,
        };
    }

    private static string Name(DecimalMark mark) => mark == DecimalMark.Point ? "point" : "comma";

    private static string Name(DateOrder order) => order == DateOrder.MonthFirst ? "month-first" : "day-first";

    private static Finding At(Cell cell, string message) => new(cell.Sheet.Place, cell.Line, cell.Column, message);

    private void WeighNumbers(HeadedSheet sheet, int place, string column)
    {
        var grid = sheet.Grid;
        var isWeighed = new bool[grid.TextsOf(place).Count];
        var cluesOfText = new Clues?[isWeighed.Length];
        foreach (var row in sheet.Rows)
        {
            var number = grid.NumberAt(row, place);
            if (isWeighed[number])
            {
                cluesOfText[number]?.AddAgain();
                continue;
            }

            var text = grid.TextAt(row, place);
            isWeighed[number] = true;
            cluesOfText[number] = grid.IsStoredNumber(row, place) ? null : CluesOfNumber(text);
            cluesOfText[number]?.Add(new Cell(sheet.Sheet, grid.LineOf(row), column, text));
        }
    }

    /// <summary>The clues among which a number counts. Null for one that says nothing of the decimal mark.</summary>
    private Clues? CluesOfNumber(string text)
    {
        if (text.Length is 0 or > Limits.CellCharacters)
        {
            return null;
        }

        if (NumberText.IsCanonical(text, out var at))
        {
            // A clean file is spared the slow readings: a point can part thousands only after one to three digits and
            // before three.
            var mayPartThousands = at <= 3 && text.Length - at == 4 && text[0] != '0';
            var clues = mayPartThousands ? doubtfulPoint : point;
            return at < 0 ? null : clues;
        }

        var asPoint = NumberText.Read(text, DecimalMark.Point);
        var asComma = NumberText.Read(text, DecimalMark.Comma);
        if (asPoint == asComma)
        {
            return null;
        }

        if (asPoint is null || asComma is null)
        {
            return asComma is null ? point : comma;
        }

        return text.Contains(',') ? doubtfulComma : doubtfulPoint;
    }

    private void WeighDates(HeadedSheet sheet, int place, string column)
    {
        var grid = sheet.Grid;
        var previous = "";
        foreach (var row in sheet.Rows)
        {
            var text = grid.TextAt(row, place);
            if (!DateText.MayDependOnOrder(text) || text == previous)
            {
                continue;
            }

            previous = text;
            var cell = new Cell(sheet.Sheet, grid.LineOf(row), column, text);
            var asMonthFirst = DateText.Read(text, DateOrder.MonthFirst);
            var asDayFirst = DateText.Read(text, DateOrder.DayFirst);
            if ((asMonthFirst is null) != (asDayFirst is null))
            {
                (asDayFirst is null ? monthFirst : dayFirst).Add(cell);
            }
            else if (asMonthFirst != asDayFirst)
            {
                doubtfulDate.Add(cell);
            }
        }
    }

    private DecimalMark DecideMark(DecimalMark? given)
    {
        // A clean file means its points, even when the flag was given for another file in the folder.
        if (
            (separator == ',' && comma.Count + doubtfulComma.Count == 0)
            || (doubtfulComma.First ?? doubtfulPoint.First) is not { } cell
        )
        {
            return comma.Count > point.Count ? DecimalMark.Comma : DecimalMark.Point;
        }

        if (point.Count + comma.Count > 0)
        {
            var told = comma.Count > point.Count ? DecimalMark.Comma : DecimalMark.Point;
            if (given != told && (point.Count == 0 || comma.Count == 0))
            {
                Question(told, cell, isAgainstFlag: given is not null);
            }

            return told;
        }

        if (given is { } mark)
        {
            return mark;
        }

        var asPoint = NumberText.Read(cell.Text, DecimalMark.Point);
        var asComma = NumberText.Read(cell.Text, DecimalMark.Comma);
        var doubt =
            $"{CellText.Quote(cell.Text)} is {asPoint} with a decimal point and {asComma} with a decimal comma, and no other number in the file tells which.";

        // Spreadsheets that write decimal commas part their cells with semicolons.
        if (separator == ',' || (separator != ';' && doubtfulComma.Count == 0))
        {
            findings.Warn(
                At(
                    cell,
                    $"{doubt} It is read as {asPoint}. Give --decimal-mark point or --decimal-mark comma to settle it."
                )
            );
        }
        else
        {
            Refuse(cell, $"{doubt} Give --decimal-mark point or --decimal-mark comma.");
        }

        return DecimalMark.Point;
    }

    /// <summary>
    /// The clue may be a slip of the finger, which would change every number like 28.920 a thousandfold.
    /// </summary>
    private void Question(DecimalMark told, Cell doubtful, bool isAgainstFlag)
    {
        var clues = told == DecimalMark.Comma ? comma : point;
        var grouped = told == DecimalMark.Comma ? doubtfulPoint : doubtfulComma;
        var clue = clues.First!.Value;
        var cell = grouped.First ?? doubtful;
        var value = NumberText.Read(cell.Text, told);
        var effect =
            $"{CellText.Quote(clue.Text)} has a decimal {Name(told)}, which would make {cell.SeenFrom(clue.Sheet)} {value}";

        // Decimal commas are at home among semicolons, and points everywhere else.
        var isUsual = (told == DecimalMark.Comma) == (separator == ';');
        if (isAgainstFlag)
        {
            Refuse(clue, $"{effect}, against --decimal-mark. Correct the cell, or the flag.");
        }
        else if (!isUsual && grouped.Count >= clues.Count)
        {
            Refuse(clue, $"{effect}. Give --decimal-mark {Name(told)} to confirm it, or correct the cell.");
        }
        else if (
            told == DecimalMark.Comma
                ? grouped.Count > 0 || (separator == ',' && doubtfulComma.Count >= clues.Count)
                : grouped.Count > 0 && !isUsual
        )
        {
            findings.Warn(
                At(
                    cell,
                    $"{CellText.Quote(cell.Text)} is read as {value}, because {clue.SeenFrom(cell.Sheet)} has a decimal {Name(told)}. Give --decimal-mark {Name(told)} to confirm it."
                )
            );
        }
    }

    private DateOrder DecideOrder(DateOrder? given)
    {
        var isDayFirst = dayFirst.Count > monthFirst.Count;
        var told = isDayFirst ? DateOrder.DayFirst : DateOrder.MonthFirst;
        var clues = isDayFirst ? dayFirst : monthFirst;
        var others = isDayFirst ? monthFirst : dayFirst;
        if (doubtfulDate.First is not { } cell)
        {
            return told;
        }

        if (clues.First is { } clue)
        {
            if (given is not null && given != told && others.Count == 0)
            {
                Refuse(
                    clue,
                    $"{CellText.Quote(clue.Text)} is {Name(told)}, which would make {cell.SeenFrom(clue.Sheet)} {DateText.Read(cell.Text, told)}, against --date-order. Correct the cell, or the flag."
                );
            }

            return told;
        }

        if (given is { } order)
        {
            return order;
        }

        var doubt =
            $"{CellText.Quote(cell.Text)} could be month-first or day-first, and no other date in the file tells which.";
        const string Remedy = "Give --date-order month-first or --date-order day-first";

        // Nobody who puts the month first writes 01.07.2025, so PJM's order is no safe default for it.
        if (cell.Text.AsSpan(0, 3).Contains('.'))
        {
            Refuse(cell, $"{doubt} {Remedy}.");
        }
        else
        {
            findings.Warn(
                At(
                    cell,
                    $"{doubt} It is read month-first, as PJM writes dates: {DateText.Read(cell.Text, DateOrder.MonthFirst)}. {Remedy} to settle it."
                )
            );
        }

        return DateOrder.MonthFirst;
    }

    private void Refuse(Cell cell, string message)
    {
        findings.Error(At(cell, message));
        Undecided = true;
    }

    private readonly record struct Cell(Sheet Sheet, int Line, string Column, string Text)
    {
        public string SeenFrom(Sheet other) =>
            $"{CellText.Quote(Text)} on line {Line}{(Sheet.Name == other.Name ? "" : $" of sheet {Sheet.Name}")}";
    }

    private sealed class Clues
    {
        public int Count { get; private set; }

        public Cell? First { get; private set; }

        public void Add(Cell cell)
        {
            Count++;
            First ??= cell;
        }

        /// <summary>Counts another cell with a text that was added before.</summary>
        public void AddAgain() => Count++;
    }
}
