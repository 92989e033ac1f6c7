package solution

import (
	"bytes"
	"encoding/xml"
	"io"
	"strings"

	"nugo/internal/inputs"
	"nugo/internal/ordinal"
	"nugo/internal/textfile"
)

// Visual Studio's ids for kinds of project, in upper case and without braces.
const (
	csharpType        = "FAE04EC0-301F-11D3-BF4B-00C04F79EFBC"
	visualBasicType   = "F184B08F-C81C-45F6-A57F-5ABD9991F28F"
	fsharpType        = "F2A71F9B-5D33-465A-A702-920D77279786"
	sdkCSharpType     = "9A19103F-16F7-4668-BE54-9A1E7A4F7556"
	sdkVisualBasic    = "778DAE3C-4631-46EA-AA77-85C1314464D9"
	sdkFSharpType     = "6EC3EE1D-3C4E-46DD-8F32-0CC8E7565705"
	genericType       = "13B669BE-BB05-4DDF-9536-439F39A36129"
	cppType           = "8BC9CEB8-8B4A-11D0-8D11-00A0C91BC942"
	databaseType      = "C8D11400-126E-41CD-887F-60BD40844F9E"
	jsharpType        = "E6FDF86B-F3D1-11D4-8576-0002A516ECE8"
	synergyType       = "BBD0F5D1-1CC4-42FD-BA4C-A96779C64378"
	websiteType       = "E24C65DC-7377-472B-9ABA-BC803B73C61A"
	webDeploymentType = "2CFEAB61-6A3B-4EB8-B523-560B4BEEF521"
	folderType        = "2150E333-8FDC-42A3-9474-1A3956D46DE8"
)

func normalizeGUID(text string) string { return strings.ToUpper(strings.Trim(text, "{} ")) }

func (p *project) hasMSBuildType() bool {
	switch p.typeID {
	case csharpType, visualBasicType, fsharpType, sdkCSharpType, sdkVisualBasic, sdkFSharpType,
		genericType, cppType, databaseType, jsharpType, synergyType:
		return true
	}
	return false
}

// checkType refuses the kinds of project for which MSBuild generates more than a reference.
func (p *project) checkType(solution string) error {
	switch {
	case p.typeID == cppType && hasExtension(p.relativePath, ".vcproj"):
		return failure(solution, 0, "MSB4192", `The project file "%s" is in the ".vcproj" file format, which MSBuild no longer supports. `+
			`Please convert the project by opening it in the Visual Studio IDE or running the conversion tool, or use MSBuild 3.5 or earlier to build it.`,
			p.relativePath)
	case p.typeID == websiteType || p.typeID == webDeploymentType:
		return unsupported(solution, "web site project "+p.name)
	case hasExtension(p.relativePath, ".etp"):
		return unsupported(solution, "enterprise template project "+p.name)
	}
	return nil
}

// looksLikeProject reports whether a file of an unknown kind is well-formed XML with MSBuild's root element.
func looksLikeProject(files *inputs.Tracker, path string) bool {
	data, err := files.ReadFile(path)
	if err == nil {
		data, err = textfile.DecodeXML(data)
	}
	if err != nil {
		return false
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = alreadyDecoded
	var root *xml.StartElement
	for {
		token, err := decoder.Token()
		if err != nil {
			return err == io.EOF && root != nil && isProjectRoot(root)
		}
		if element, ok := token.(xml.StartElement); ok && root == nil {
			root = &element
		}
	}
}

func isProjectRoot(root *xml.StartElement) bool {
	if root.Name.Space != "" {
		return root.Name.Local == "Project" && ordinal.EqualFold(root.Name.Space, "http://schemas.microsoft.com/developer/msbuild/2003")
	}
	for _, attribute := range root.Attr {
		// These mark the projects of SQL Server's reporting and analysis tools.
		name := strings.ToLower(attribute.Name.Local)
		if attribute.Name.Space == "xmlns" && (name == "dwd" || strings.HasPrefix(name, "dd")) ||
			attribute.Name.Local == "ToolsVersion" && attribute.Value == "2.0" {
			return false
		}
	}
	return root.Name.Local == "Project"
}

func alreadyDecoded(_ string, input io.Reader) (io.Reader, error) { return input, nil }
