using Capsettle.Contracts;
using Capsettle.Platform.Nodes;

namespace Capsettle.Charges;

public sealed class ChargesModule()
    : Service<ChargesBook, ChargesApi>(Services.Charges, node => new(node), ChargesService.BindService);
