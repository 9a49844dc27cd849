package report

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A View is what a web page shows of a statement.
type View struct {
	Warning  string `json:"warning"` // empty unless the proof is weak
	Sentence string `json:"sentence"`
	Facts    []Fact `json:"facts"`
	Value    string `json:"value"`
	Citation string `json:"citation"` // a sentence for a paper
	LaTeX    string `json:"latex"`    // the same
	Picture  string `json:"picture"`  // a PNG of the nonzero pattern, as a data URL; empty for a large expression
}

// Embedded returns the matrix that a proof carries, with the errors of [verify.Check].
func Embedded(data []byte, o verify.CheckOptions) (*matrix.Matrix, error) {
	contents, err := verify.Inspect(data, o)
	if err != nil {
		return nil, err
	}
	return contents.Matrix()
}

// NewView describes s. The source must have its Matrix.
func NewView(s *verify.Statement, from Source) View {
	sentence := Sentence(s, from)
	citation := Citation(sentence, 1, s)
	v := View{
		Warning: Warning(s), Sentence: sentence.Text, Facts: Facts(s), Value: onLines(s, Value(s), ""),
		Citation: citation.Text, LaTeX: citation.LaTeX,
	}
	if factors := shorterFactors(s, v.Value); factors != nil {
		v.Value = strings.Join(factors, "*")
	}
	if written := expression.WriteOut((*rational.Matrix)(from.Matrix), pictureWork); written != nil {
		var file bytes.Buffer
		if err := png.Encode(&file, pattern((*matrix.Matrix)(written))); err != nil {
			panic(err) // the image is never empty, and a buffer takes any write
		}
		v.Picture = PicturePrefix + base64.StdEncoding.EncodeToString(file.Bytes())
	}
	return v
}

// PicturePrefix starts the data URL of a picture.
const PicturePrefix = "data:image/png;base64,"

// pictureWork is about the most entries of an expression that are computed for its picture.
const pictureWork = 1 << 21

// PatternSide is the most pixels on a side of the picture.
const PatternSide = 240

// pattern draws a's nonzeros. Where a pixel covers several, it is darker.
func pattern(a *matrix.Matrix) *image.Paletted {
	cell := max(1, (max(a.Rows(), a.Cols())+PatternSide-1)/PatternSide)
	width, height := max(1, (a.Cols()+cell-1)/cell), max(1, (a.Rows()+cell-1)/cell)
	counts, most := make([]int, width*height), 0
	rows, cols := (*rational.Matrix)(a).Pattern()
	for k := range rows {
		pixel := int(rows[k])/cell*width + int(cols[k])/cell
		counts[pixel]++
		most = max(most, counts[pixel])
	}
	// Shade 0 is white, and even shade 1 stands out from it.
	const shades = 16
	palette := color.Palette{color.White}
	for i := range uint8(shades) {
		palette = append(palette, color.RGBA{R: 170 - 10*i, G: 190 - 9*i, B: 225 - 7*i, A: 255})
	}
	picture := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	for pixel, count := range counts {
		if count > 0 {
			picture.Pix[pixel] = uint8(math.Ceil(shades * math.Sqrt(float64(count)/float64(most))))
		}
	}
	return picture
}
