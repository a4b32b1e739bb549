package npy

import (
	"archive/zip"
	"io"
)

// Create starts an array in an .npz file, uncompressed and with a fixed date, so that equal arrays give equal files.
func Create(archive *zip.Writer, name string) (io.Writer, error) {
	return archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, ModifiedDate: 1<<5 | 1}) //lint:ignore SA1019 1 January 1980, with no extra field
}
