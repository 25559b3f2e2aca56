//go:build !playground

package text

import (
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

func eastAsianPages() []codePage {
	return []codePage{
		{"cp932", japanese.ShiftJIS}, {"cp936", simplifiedchinese.GBK}, {"cp949", korean.EUCKR}, {"cp950", traditionalchinese.Big5},
	}
}
