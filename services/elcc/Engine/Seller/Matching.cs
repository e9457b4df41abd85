using System.Security.Cryptography;
using System.Text;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>What one of a case's resources follows in a study.</summary>
/// <param name="Classes">Its class. Hydropower has one of these for each plant.</param>
/// <param name="Namesake">The study's resource of the same name, if there is one.</param>
internal sealed record Match(string Resource, RatedClass[] Classes, IStudyResource? Namesake)
{
    /// <summary>The namesake, where that is an Unlimited unit.</summary>
    public ModelledUnit? Unit { get; init; }

    public ResourceType Kind => Classes[0].Kind;

    /// <summary>A unit with only its class's share is wholly in or out by a draw, since its own outages are lost in that share.</summary>
    public bool DrawsOutages =>
        Kind == ResourceType.Unlimited && (Unit is null || (Unit.Column ?? Resource) != Resource);

    /// <summary>Names its draws, which so depend on no other resource.</summary>
    public ulong DrawKey { get; } =
        System.Buffers.Binary.BinaryPrimitives.ReadUInt64LittleEndian(
            SHA256.HashData(Encoding.UTF8.GetBytes(Resource))
        );

    public string InWords()
    {
        if (DrawsOutages)
        {
            return $"class {Classes[0].ElccClass}, wholly in or out by a daily draw";
        }

        return Namesake is null ? $"class {Classes[0].ElccClass}" : "the study's resource of its name";
    }
}

/// <summary>A case's resource is the study's of the same name, or else takes the shares of the class that it names.</summary>
internal static class Matching
{
    /// <summary>In the order of the exposure. Energy efficiency has none, since it gives its ICAP in any hour.</summary>
    /// <exception cref="StudyException">Some resource has no match.</exception>
    public static Match?[] Of(StudyModel model, Exposure exposure)
    {
        var named = model
            .Classes.SelectMany(rated => rated.Members, (rated, member) => (Class: rated, Member: member))
            .ToDictionary(one => one.Member.Name);
        var units = model.Units.ToDictionary(unit => unit.Given.Name);
        var matches = new Match?[exposure.Resources.Count];
        var problems = new List<StudyProblem>();
        foreach (var (place, resource) in exposure.Resources.Index())
        {
            var name = resource.Resource;
            var classes = Array.FindAll(model.Classes, rated => rated.ElccClass == resource.ElccClass);
            if (resource.Type.To<ResourceType>() == ResourceType.EnergyEfficiency)
            {
                continue;
            }

            if (named.TryGetValue(name, out var namesake) && model.Nameplates.Modelled(namesake.Member) > 0)
            {
                matches[place] = new Match(name, [namesake.Class], namesake.Member)
                {
                    Unit = units.GetValueOrDefault(name),
                };
            }
            else if (classes.Length > 0)
            {
                matches[place] = new Match(name, classes, Namesake: null);
            }
            else
            {
                problems.Add(
                    new StudyProblem(StudyProblem.CaseResources, name, "elcc_class", WhyNone(model, resource))
                );
            }
        }

        StudyException.ThrowIfAny(problems);
        return matches;
    }

    private static string WhyNone(StudyModel model, ExposedResource resource)
    {
        var noClass = resource.ElccClass.Length == 0 ? "it has no elcc_class" : $"no class '{resource.ElccClass}'";
        var classes = string.Join(", ", model.Classes.Select(rated => rated.ElccClass).Distinct());
        return $"the study has no resource '{resource.Resource}', and {noClass}. The study's classes are {classes}.";
    }
}
