using Capsettle.Contracts;
using Capsettle.Platform.Nodes;

namespace Capsettle.Testing;

public sealed class TestingModule()
    : Service<TestingBook, TestingApi>(Services.Testing, node => new(node), TestingService.BindService);
