namespace Capsettle.BrowserTests;

/// <summary>The example, served without access control.</summary>
public sealed class Example : Server;
