// Package release names the version that this source tree builds.
package release

// Version appears in `wproof version`, the web page and the packages' names.
const Version = "0.2.0"
