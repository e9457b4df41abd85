using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

public class ValidateTests
{
    [Fact]
    public async Task A_case_is_checked_without_writing_anything()
    {
        var run = await Run.Of("validate", Repo.File("examples", "case"));
        Assert.Equal((0, "53 facts, no problems, 0 gaps."), (run.Status, run.Output.Trim()));
    }

    [Theory]
    [InlineData("COMBINED_CYCLE")]
    [InlineData("combined cycle")]
    [InlineData("combined-cycle")]
    [InlineData("combined_cycle.")]
    public async Task A_study_is_checked_too_and_a_class_has_one_spelling(string spelling)
    {
        using var study = new Scratch();
        Directory
            .GetFiles(Repo.File("examples", "study"))
            .ToList()
            .ForEach(file => File.Copy(file, study[Path.GetFileName(file)]));
        Assert.EndsWith("no problems.", (await Run.Of("validate", study.Path)).Output.Trim());

        var units = File.ReadAllLines(study["units.csv"]);
        File.WriteAllLines(study["units.csv"], [.. units, $"new,{spelling},160,0.04,40,,,"]);
        var run = await Run.Of("validate", study.Path);
        Assert.Equal(2, run.Status);
        Assert.Contains(
            $"units.csv, line {units.Length + 1}, column class: '{spelling}' is written 'combined_cycle' elsewhere",
            run.Errors
        );
    }
}
