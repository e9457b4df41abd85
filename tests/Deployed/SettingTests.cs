using Capsettle.Platform.Hosting;
using Capsettle.Platform.Storage;
using StackExchange.Redis;

namespace Capsettle.Tests.Deployed;

public class SettingTests
{
    [Theory]
    [InlineData("redis://user:hunter@cache:6379")]
    [InlineData("rediss://cache:6379")]
    [InlineData("cache:6379,password=a,hunter=2")]
    [InlineData("cache:6379,ssl=hunter")]
    [InlineData("cache:port,password=hunter")]
    [InlineData("password=hunter")]
    public void A_Redis_setting_that_could_never_connect_is_refused_without_its_password(string text) =>
        AssertRefused("CAPSETTLE_REDIS", () => RedisOf(text));

    [Theory]
    [InlineData("postgres://user:hunter@db/capsettle")]
    [InlineData("Host=db;Port=hunter")]
    [InlineData("Database=capsettle;Password=hunter")]
    public void A_PostgreSQL_setting_that_could_never_connect_is_refused_without_its_password(string text) =>
        AssertRefused("CAPSETTLE_POSTGRES", () => new PostgresDatabase(text));

    [Theory]
    [InlineData("capsettle-redis.prod.svc:6379,password=a://b", 1000)]
    [InlineData("[::1]:6379,abortConnect=true", 1000)]
    [InlineData("redis_1,asyncTimeout=250", 250)]
    public void Redis_is_waited_for_a_second_unless_the_operator_says_and_never_stops_a_host(
        string text,
        int milliseconds
    )
    {
        var options = RedisOf(text);
        Assert.Equal(
            (milliseconds, false, false),
            (options.AsyncTimeout, options.AbortOnConnectFail, options.BacklogPolicy.QueueWhileDisconnected)
        );
    }

    private static ConfigurationOptions RedisOf(string text) => new Settings(_ => text).Redis!;

    private static void AssertRefused(string setting, Func<object> read)
    {
        var error = Assert.Throws<SettingException>(read);
        Assert.StartsWith($"{setting} is not a connection string such as", error.Message);
        Assert.DoesNotContain("hunter", error.ToString());
    }
}
