package main

import (
	"os"
	"strings"
	"testing"
)

func TestParseInteger(t *testing.T) {
	for text, want := range map[string]string{
		"0101": "101", "2^61-1": "2305843009213693951", "2**7 - 1": "127", "3*2^30+1": "3221225473",
		"2^64-2^32+1": "18446744069414584321", "10^06": "1000000", "-7": "-7", "-2^2": "-4", " 7\n": "7",
		"": "", "0x11": "", "1e3": "", "1_000": "", "1 1": "", "7.0": "", "2^": "", "2^-1": "", "2^3^2": "",
		"2^1024": "", "9^999999999": "", "2^99999999999999999999": "", "٧": "",
	} {
		got := ""
		if n, err := parseInteger(text); err == nil {
			got = n.String()
		}
		if got != want {
			t.Errorf("parseInteger(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]int64{
		"0100": 100, "4k": 4096, "512MB": 512 << 20, "1.5GiB": 3 << 29, "2 T": 2 << 40,
		"": 0, "0": 0, "-1G": 0, "G": 0, "1X": 0, "9999P": 0, "1e3": 0,
	} {
		if got, err := parseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("parseSize(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestManualNamesEveryFlag(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range newApp().VisibleCommands() {
		if !strings.Contains(string(page), "`"+command.Name) {
			t.Errorf("docs/commands.md lacks the command %s", command.Name)
		}
		for _, flag := range command.VisibleFlags() {
			name := "`--" + flag.Names()[0]
			if !strings.Contains(string(page), name+" ") && !strings.Contains(string(page), name+"`") {
				t.Errorf("docs/commands.md lacks %s %s`", command.Name, name)
			}
		}
	}
}
