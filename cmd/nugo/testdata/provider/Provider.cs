// A credential provider on NuGet's own library. Its password comes from the environment.
using NuGet.Protocol.Plugins;

var handlers = new RequestHandlers();
void Answer<TRequest, TResponse>(MessageMethod method, Func<IConnection, TRequest, Task<TResponse>> answer) where TResponse : class =>
    handlers.TryAdd(method, new Handler<TRequest, TResponse>(answer));

const MessageResponseCode success = MessageResponseCode.Success;
Answer(MessageMethod.Initialize, (IConnection _, InitializeRequest _) => Task.FromResult(new InitializeResponse(success)));
Answer(MessageMethod.SetLogLevel, (IConnection _, SetLogLevelRequest _) => Task.FromResult(new SetLogLevelResponse(success)));
Answer(MessageMethod.SetCredentials, (IConnection _, SetCredentialsRequest _) => Task.FromResult(new SetCredentialsResponse(success)));
Answer(MessageMethod.GetOperationClaims, (IConnection _, GetOperationClaimsRequest request) =>
    Task.FromResult(new GetOperationClaimsResponse(request.PackageSourceRepository is null ? [OperationClaim.Authentication] : [])));
Answer(MessageMethod.GetAuthenticationCredentials, async (IConnection connection, GetAuthenticationCredentialsRequest request) =>
{
    if (Environment.GetEnvironmentVariable("PROVIDER_NEEDS_USER") is not null)
    {
        if (request.IsNonInteractive)
        {
            return new GetAuthenticationCredentialsResponse(null, null, "A user must sign in.", null, MessageResponseCode.NotFound);
        }
        var prompt = new LogRequest(NuGet.Common.LogLevel.Minimal, "Sign in with the code 1234.");
        await connection.SendRequestAndReceiveResponseAsync<LogRequest, LogResponse>(MessageMethod.Log, prompt, CancellationToken.None);
    }
    return new GetAuthenticationCredentialsResponse("ann", Environment.GetEnvironmentVariable("PROVIDER_PASSWORD"), null, ["basic"], success);
});

using var plugin = await PluginFactory.CreateFromCurrentProcessAsync(handlers, ConnectionOptions.CreateDefault(), CancellationToken.None);
var closed = new TaskCompletionSource();
plugin.Closed += (_, _) => closed.TrySetResult();
await Task.WhenAny(closed.Task, Task.Delay(TimeSpan.FromMinutes(2)));

class Handler<TRequest, TResponse>(Func<IConnection, TRequest, Task<TResponse>> answer) : IRequestHandler where TResponse : class
{
    public CancellationToken CancellationToken => CancellationToken.None;

    public async Task HandleResponseAsync(IConnection connection, Message message, IResponseHandler responses, CancellationToken token) =>
        await responses.SendResponseAsync(message, await answer(connection, MessageUtilities.DeserializePayload<TRequest>(message)), token);
}
