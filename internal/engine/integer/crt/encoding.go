package crt

import (
	"encoding/binary"

	"wproof/internal/job/resume"
)

// encode writes a byte that says whether there is an image, and then its shape
// and its values, each as a count and that many little-endian words.
func encode(image *Image) []byte {
	if image == nil {
		return []byte{0}
	}
	data := []byte{1}
	for _, list := range [][]uint64{image.Shape, image.Values} {
		data = binary.AppendUvarint(data, uint64(len(list)))
		for _, w := range list {
			data = binary.LittleEndian.AppendUint64(data, w)
		}
	}
	return data
}

// decode reads one image from the start of data.
func decode(data []byte) (image *Image, rest []byte, err error) {
	if len(data) == 0 {
		return nil, nil, resume.ErrMalformed
	}
	if data[0] == 0 {
		return nil, data[1:], nil
	}
	image, data = new(Image), data[1:]
	for _, list := range []*[]uint64{&image.Shape, &image.Values} {
		count, size := binary.Uvarint(data)
		if size <= 0 || count > uint64(len(data)-size)/8 {
			return nil, nil, resume.ErrMalformed
		}
		data, *list = data[size:], make([]uint64, count)
		for i := range *list {
			(*list)[i], data = binary.LittleEndian.Uint64(data), data[8:]
		}
	}
	return image, data, nil
}
