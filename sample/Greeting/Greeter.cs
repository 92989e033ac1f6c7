using Humanizer;

namespace Greeting
{
    public static class Greeter
    {
        public static string Greet(int projects) =>
            $"Hello from {"project".ToQuantity(projects, ShowQuantityAs.Words)} that nugo restored.";
    }
}
