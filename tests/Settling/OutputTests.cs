using Capsettle.Cli.Output;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

public class OutputTests
{
    [Fact]
    public async Task The_example_shows_every_charge_and_the_summary_in_the_README()
    {
        var run = await Run.Settle(Repo.File("examples", "case"));
        Assert.Equal((0, ""), (run.Status, run.Errors));
        Assert.Equal(
            [
                "accreditation_deficiency",
                "deficiency",
                "load_test",
                "operational_test",
                "rating_test",
                "transmission_delay",
            ],
            run.Show("charges", "charge").Distinct().Order()
        );
        Assert.Contains(
            run.Output.ReplaceLineEndings("\n"),
            File.ReadAllText(Repo.File("examples", "case", "README.md"))
        );
    }

    [Fact]
    public async Task Every_file_has_its_header_even_when_empty()
    {
        var files = (await new Scenario(2025).Settle()).Files;
        Assert.Equal(
            "date,charge,seller,resource,zone,product,basis,mw,rate,gross,offset,amount\n",
            files["charges.csv"]
        );
        Assert.Equal("date,charge,lse,amount\n", files["credits.csv"]);
        Assert.Equal("id,reason,message\n", files["rejected.csv"]);
        Assert.Equal("subject,missing,start,end,message\n", files["gaps.csv"]);
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+S", "'+S")]
    [InlineData("-S", "'-S")]
    [InlineData("@S", "'@S")]
    [InlineData("\"a,\"\"b\"", "a,\"b")]
    [InlineData("Énergie|\\", "Énergie|\\")]
    public async Task A_name_stays_text_in_a_spreadsheet(string name, string shown)
    {
        var run = await new Scenario(2025)
            .Unit(name, 9, 10, seller: name)
            .Change("commitments", "", "id=1")
            .Change("obligations", "", $"lse={name}")
            .Settle();
        Assert.Equal(
            [shown],
            new[]
            {
                run.Show("charges", "seller"),
                run.Show("charges", "resource"),
                run.Show("credits", "lse"),
                run.Show("positions", "seller"),
            }
                .SelectMany(cells => cells)
                .Distinct()
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_interrupted_run_leaves_the_folder_as_it_was(bool folderExists)
    {
        using var scratch = new Scratch();
        using var interrupt = new CancellationTokenSource();
        if (folderExists)
        {
            File.WriteAllText(Path.Combine(Directory.CreateDirectory(scratch["out"]).FullName, "charges.csv"), "old");
        }

        Assert.Throws<OperationCanceledException>(() => OutputFolder.Write(scratch["out"], WriteHalf, interrupt.Token));
        Assert.Equal(
            folderExists ? 2 : 0,
            Directory.GetFileSystemEntries(scratch.Path, "*", SearchOption.AllDirectories).Length
        );
        Assert.All(Directory.GetFiles(scratch.Path, "*", SearchOption.AllDirectories), file =>
            Assert.Equal("old", File.ReadAllText(file))
        );

        void WriteHalf(string folder)
        {
            File.WriteAllText(Path.Combine(folder, "charges.csv"), "half");
            interrupt.Cancel();
        }
    }

    [Fact]
    public void A_file_that_cannot_be_replaced_leaves_every_old_one_and_no_new_one()
    {
        using var scratch = new Scratch();
        string[] names = ["a.csv", "b.csv", "c.csv"];
        File.WriteAllText(scratch["a.csv"], "old");
        File.WriteAllText(scratch["c.csv"], "old");
        Directory.CreateDirectory(scratch["b.csv"]);

        Assert.ThrowsAny<IOException>(Write);
        Assert.Equal(["old", "old"], Contents());

        Directory.Delete(scratch["b.csv"]);
        Write();
        Assert.Equal(["new", "new", "new"], Contents());
        Assert.Empty(Directory.GetDirectories(scratch.Path));

        void Write() =>
            OutputFolder.Write(
                scratch.Path,
                folder => Array.ForEach(names, name => File.WriteAllText(Path.Combine(folder, name), "new")),
                CancellationToken.None
            );

        IEnumerable<string> Contents() =>
            Directory.GetFiles(scratch.Path, "*", SearchOption.AllDirectories).Select(File.ReadAllText);
    }

    [Theory]
    [InlineData(true, "\r\e[KReading...\r\e[KSettling...\r\e[K")]
    [InlineData(false, "")]
    public void Progress_is_one_line_that_only_a_terminal_gets_and_is_erased_at_the_end(bool isTerminal, string shown)
    {
        using var stderr = new StringWriter();
        using (var progress = new ProgressLine(stderr, isTerminal))
        {
            progress.Show("Reading");
            progress.Show("Settling");
        }

        Assert.Equal(shown, stderr.ToString());
    }
}
