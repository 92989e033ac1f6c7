package netsdk

import (
	"context"
	"strconv"
	"strings"

	"nugo/internal/diag"
	"nugo/msbuild/internal/model"
)

func errorTask(_ context.Context, call *model.Call) error { return messageTask(call, diag.Error) }

func warningTask(_ context.Context, call *model.Call) error { return messageTask(call, diag.Warning) }

func informationTask(_ context.Context, call *model.Call) error {
	return messageTask(call, diag.Minimal)
}

func messageTask(call *model.Call, level diag.Level) error {
	call.Only("FormattedText", "ResourceName", "FormatArguments")
	text, name := call.String("FormattedText"), call.String("ResourceName")
	switch {
	case (text == "") == (name == ""), strings.ContainsAny(text, "{}"):
		return model.Unsupportedf("an SDK message that has both or neither of a text and a name, or braces in its text")
	case text != "":
		logCoded(call, level, text)
	default:
		report(call, level, name, append(call.Strings("FormatArguments"), "")...)
	}
	return nil
}

// report logs the resource of a name. If it is not held here, the call is marked as unsupported.
func report(call *model.Call, level diag.Level, name string, arguments ...string) {
	if text := format(name, arguments...); text != "" {
		logCoded(call, level, text)
	} else if call.Err == nil {
		call.Err = model.Unsupportedf("the SDK's message %s", name)
	}
}

// format fills in a resource's {0}, {1} and so on. It returns "" for an unknown name.
func format(name string, arguments ...string) string {
	for _, resource := range resources {
		if resource.name == name {
			var pairs []string
			for i, argument := range arguments {
				pairs = append(pairs, "{"+strconv.Itoa(i)+"}", argument)
			}
			return strings.NewReplacer(pairs...).Replace(resource.text)
		}
	}
	return ""
}

// logCoded takes a leading "NETSDK0000: " for the message's code.
func logCoded(call *model.Call, level diag.Level, text string) {
	d := diag.Diagnostic{Level: level, Message: text}
	if code, rest, found := strings.Cut(text, ": "); found && len(code) == len("NETSDK0000") && strings.TrimRight(code, "0123456789") == "NETSDK" {
		d.Code, d.Message = diag.Code(code), rest
	}
	call.Log(d)
}
