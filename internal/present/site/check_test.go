package site

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/png"
	"testing"

	"wproof/internal/present/report"
)

func TestPicturesAreComparedByTheirPixels(t *testing.T) {
	url := func(shade uint8, level png.CompressionLevel) string {
		picture := image.NewGray(image.Rect(0, 0, 9, 9))
		picture.Pix[40] = shade
		var file bytes.Buffer
		if err := (&png.Encoder{CompressionLevel: level}).Encode(&file, picture); err != nil {
			t.Fatal(err)
		}
		return report.PicturePrefix + base64.StdEncoding.EncodeToString(file.Bytes())
	}
	own := url(1, png.BestCompression)
	for other, want := range map[string]bool{url(1, png.NoCompression): true, url(2, png.BestCompression): false, "other.png": false} {
		if samePicture(other, own) != want {
			t.Errorf("%.40s: want %v", other, want)
		}
	}
}
