package framework

import "nugo/internal/ordinal"

// family is a framework's identifier.
type family uint8

const (
	noFamily family = iota
	anyFamily
	agnostic
	unsupported
	customFamily
	net
	netCoreApp
	netStandard
	netStandardApp
	netPlatform
	netCore
	netMicro
	netNano
	portable
	silverlight
	windows
	windowsPhone
	windowsPhoneApp
	winRT
	uap
	aspNet
	aspNetCore
	dnx
	dnxCore
	native
	tizen
	monoAndroid
	monoTouch
	monoMac
	xamarinIOS
	xamarinMac
	xamarinTVOS
	xamarinWatchOS
	xamarinPS3
	xamarinPS4
	xamarinPSVita
	xamarinXbox360
	xamarinXboxOne
)

var families = [...]struct {
	long, short string
	synonyms    []string
}{
	anyFamily:       {long: "Any"},
	agnostic:        {long: "Agnostic"},
	unsupported:     {long: "Unsupported"},
	net:             {".NETFramework", "net", []string{"NETFramework", ".NET"}},
	netCoreApp:      {".NETCoreApp", "netcoreapp", nil},
	netStandard:     {".NETStandard", "netstandard", nil},
	netStandardApp:  {".NETStandardApp", "netstandardapp", nil},
	netPlatform:     {".NETPlatform", "dotnet", nil},
	netCore:         {".NETCore", "netcore", nil},
	netMicro:        {".NETMicroFramework", "netmf", nil},
	netNano:         {".NETnanoFramework", "netnano", nil},
	portable:        {".NETPortable", "portable", []string{"NETPortable"}},
	silverlight:     {"Silverlight", "sl", nil},
	windows:         {"Windows", "win", nil},
	windowsPhone:    {"WindowsPhone", "wp", nil},
	windowsPhoneApp: {"WindowsPhoneApp", "wpa", nil},
	winRT:           {"WinRT", "winrt", nil},
	uap:             {"UAP", "uap", nil},
	aspNet:          {"ASP.NET", "aspnet", nil},
	aspNetCore:      {"ASP.NETCore", "aspnetcore", nil},
	dnx:             {"DNX", "dnx", nil},
	dnxCore:         {"DNXCore", "dnxcore", nil},
	native:          {"native", "native", nil},
	tizen:           {"Tizen", "tizen", nil},
	monoAndroid:     {"MonoAndroid", "monoandroid", nil},
	monoTouch:       {"MonoTouch", "monotouch", nil},
	monoMac:         {"MonoMac", "monomac", nil},
	xamarinIOS:      {"Xamarin.iOS", "xamarinios", nil},
	xamarinMac:      {"Xamarin.Mac", "xamarinmac", nil},
	xamarinTVOS:     {"Xamarin.TVOS", "xamarintvos", nil},
	xamarinWatchOS:  {"Xamarin.WatchOS", "xamarinwatchos", nil},
	xamarinPS3:      {"Xamarin.PlayStation3", "xamarinpsthree", []string{"Xamarin.PlayStationThree", "XamarinPlayStationThree"}},
	xamarinPS4:      {"Xamarin.PlayStation4", "xamarinpsfour", []string{"Xamarin.PlayStationFour", "XamarinPlayStationFour"}},
	xamarinPSVita:   {"Xamarin.PlayStationVita", "xamarinpsvita", []string{"XamarinPlayStationVita"}},
	xamarinXbox360:  {"Xamarin.Xbox360", "xamarinxboxthreesixty", nil},
	xamarinXboxOne:  {"Xamarin.XboxOne", "xamarinxboxone", nil},
}

func sameName(a, b string) bool { return len(a) == len(b) && ordinal.EqualFold(a, b) }

func familyNamed(name string) (family, bool) {
	for f := net; int(f) < len(families); f++ {
		names := &families[f]
		if sameName(name, names.short) || sameName(name, names.long) {
			return f, true
		}
		for _, synonym := range names.synonyms {
			if sameName(name, synonym) {
				return f, true
			}
		}
	}
	return noFamily, false
}

func specialNamed(name string) (Framework, bool) {
	for f := anyFamily; f <= unsupported; f++ {
		if sameName(name, families[f].long) {
			return Framework{family: f}, true
		}
	}
	return Framework{}, false
}

var profileNames = [...]struct{ long, short string }{
	{"Client", "Client"}, {"CompactFramework", "CF"}, {"", "Full"}, {"WindowsPhone", "WP"}, {"WindowsPhone71", "WP71"},
}

// profileNamed returns both forms of a profile's name.
func profileNamed(name string) (long, short string) {
	for _, names := range profileNames {
		if sameName(name, names.long) || sameName(name, names.short) {
			return names.long, names.short
		}
	}
	return name, name
}
