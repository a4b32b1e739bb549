//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package sweep

import "os"

func lock(*os.File) bool { return true }
