using System.Text;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Files;
using Capsettle.Files.Import;
using Capsettle.Files.Tables;
using Capsettle.Tests.Elcc;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Tables;

/// <summary>Named bytes, such as an upload, read just as the same files on disk do.</summary>
public sealed class InMemoryTests
{
    private static readonly string ExampleCase = Repo.File("examples", "case");

    [Fact]
    public void The_example_case_gives_the_same_facts()
    {
        var onDisk = ReadCase(new DiskPath(ExampleCase));
        var inMemory = ReadCase(MemoryPath.OfFolder("case", BytesOf(ExampleCase)));

        Assert.Contains(onDisk.Facts, fact => fact.Resources is not null);
        Assert.Equal(onDisk.Facts, inMemory.Facts);
        Assert.Empty(inMemory.Findings.Errors);
        Assert.Equal(onDisk.Findings.Warnings, inMemory.Findings.Warnings);
    }

    [Fact]
    public void A_case_in_one_workbook_gives_the_same_facts()
    {
        using var folder = new Folder();
        var form = Form.Clean with { Container = Container.OneWorkbook };
        form.Save(folder, CleanTable.ReadAll(ExampleCase, CaseSchema.Tables));
        var (name, bytes) = Assert.Single(BytesOf(folder.Root));

        var onDisk = ReadCase(new DiskPath(folder[name]));
        var inMemory = ReadCase(MemoryPath.OfFile(name, bytes));

        Assert.Equal(ReadCase(new DiskPath(ExampleCase)).Count, inMemory.Count);
        Assert.Equal(onDisk.Facts, inMemory.Facts);
    }

    [Fact]
    public void The_example_study_with_a_posting_gives_the_same_inputs()
    {
        using var files = StudyFiles.OfExample();
        files["study.json"] = """{"time_zone": "America/New_York", "seed": 77}""";
        PostingFiles.Write(files.Folder, new Posting(1, new DateOnly(2026, 12, 15), [], []));
        var findings = new Findings();

        var onDisk = StudyFolder.Read(new DiskPath(files.Folder), ReadOptions.Default, new Findings());
        var inMemory = StudyFolder.Read(
            MemoryPath.OfFolder("sent", BytesOf(files.Folder)),
            ReadOptions.Default,
            findings
        );
        var outlook = OutlookReader.Read(inMemory);

        Assert.Empty(findings.Errors);
        Assert.Equal("sent", inMemory.Name);
        Assert.Equal(77, inMemory.Study.Settings.Seed);
        Assert.Single(outlook.Postings);
        Assert.Equal(StudyJson.Write(onDisk.Study), StudyJson.Write(inMemory.Study));
        Assert.Equal(StudyJson.Write(OutlookReader.Read(onDisk)), StudyJson.Write(outlook));
    }

    [Fact]
    public void A_download_is_imported_beside_what_the_table_holds()
    {
        var download = MemoryPath.OfFile("auction.csv", Bytes("LDA,Resource Clearing Price\nRTO,329.17\n"));
        var prices = Bytes("delivery_year,auction,lda,price\n2025/2026,BRA,RTO,269.92\n");
        var folder = MemoryPath.OfFolder("case", new Dictionary<string, byte[]> { ["prices.csv"] = prices });
        var run = new ImportRun([download], folder, ReadOptions.Default);

        AuctionImport.Prices(run, new AuctionOptions { DeliveryYear = "2026/2027", Auction = "BRA" });

        Assert.Empty(run.Findings.Errors);
        Assert.Equal("case/prices.csv", Assert.Single(run.Tables).File.Text);
        Assert.Equal(
            ["delivery_year,auction,lda,price", "2025/2026,BRA,RTO,269.92", "2026/2027,BRA,RTO,329.17"],
            run.Tables[0].Rows.Select(cells => string.Join(',', cells))
        );
    }

    [Fact]
    public void Bad_cells_and_unknown_files_get_the_same_messages()
    {
        using var folder = new Folder();
        folder.Write("prices.csv", "delivery_year,auction,lda,price\n2026/2027,BRA,RTO,dear\n");
        folder.Write("resouces.csv", "resource\n");

        var onDisk = ReadCase(new DiskPath(folder.Root)).Findings;
        var inMemory = ReadCase(MemoryPath.OfFolder("case", BytesOf(folder.Root))).Findings;

        Assert.StartsWith("prices.csv, line 2, column price: ", Assert.Single(inMemory.Errors).ToString());
        Assert.EndsWith("Did you mean resources.csv?", Assert.Single(inMemory.Warnings).Message);
        Assert.Equal(onDisk.Errors, inMemory.Errors);
    }

    [Fact]
    public void A_folder_in_memory_holds_nothing_from_a_folder_on_disk_of_the_same_name()
    {
        var empty = MemoryPath.OfFolder(ExampleCase, new Dictionary<string, byte[]>());
        var findings = new Findings();

        var table = TableReader.ReadFile(
            empty.Child("prices.csv"),
            CaseSchema.Tables[0],
            ReadOptions.Default,
            findings
        );

        Assert.True(table.Unreadable);
        Assert.Equal("there is no such file.", Assert.Single(findings.Errors).Message);
        Assert.StartsWith("it holds no table of a case", Assert.Single(ReadCase(empty).Findings.Errors).Message);
    }

    private static Case ReadCase(InputPath path) => Case.Read(path, ReadOptions.Default, new Findings());

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static Dictionary<string, byte[]> BytesOf(string folder) =>
        Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(file => Path.GetRelativePath(folder, file).Replace('\\', '/'), File.ReadAllBytes);
}
