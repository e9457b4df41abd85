using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Lists the first errors of one kind. A wrong flag can put the same fault in every row of a series.</summary>
internal sealed class ListedErrors(Findings findings, int most = 10)
{
    private int count;

    public void Add(Finding finding)
    {
        count++;
        if (count <= most)
        {
            findings.Error(finding);
        }
        else if (count == most + 1)
        {
            findings.Error(
                finding with
                {
                    Line = null,
                    Message = $"only the first {most} problems of this kind are listed.",
                }
            );
        }
    }
}
