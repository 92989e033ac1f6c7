using Serilog;

using var log = new LoggerConfiguration().WriteTo.Console(outputTemplate: "{Message:l}{NewLine}").CreateLogger();
log.Information("{Greeting}", Greeting.Greeter.Greet(projects: 2));
