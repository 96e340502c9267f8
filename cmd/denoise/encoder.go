package main

import (
	"errors"
	"strings"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/file/imageio"
)

// encoderFlag returns -encoder, which adds its words to p each time that it is given.
func encoderFlag(p *[]string) *cli.GenericFlag {
	usage := "the arguments `ARGS` with which ffmpeg encodes video, in place of ours, as in '-c:v libsvtav1 -crf 24'. " +
		"They are split into words, and never given to a shell"
	f := funcFlag("encoder", usage, func(text string) error {
		words, err := splitWords(text)
		if err != nil {
			return err
		}
		if len(words) == 0 || !strings.HasPrefix(words[0], "-") {
			return errors.New("want options of ffmpeg, such as '-c:v libx265 -crf 20'")
		}
		*p = append(*p, words...)
		return nil
	})
	return withDefault(f, "the input's codec, at a quality that shows no loss")
}

// splitWords splits text at white space, but not within single or double quotes, which it
// takes off. Nothing else is special, so the backslashes of filters and of Windows stay.
func splitWords(text string) (words []string, _ error) {
	for {
		text = strings.TrimLeftFunc(text, unicode.IsSpace)
		if text == "" {
			return words, nil
		}
		word, rest, err := firstWord(text)
		if err != nil {
			return nil, err
		}
		words, text = append(words, word), rest
	}
}

func firstWord(text string) (word, rest string, _ error) {
	for {
		i := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '\'' })
		if i < 0 {
			return word + text, "", nil
		}
		word += text[:i]
		if text[i] != '"' && text[i] != '\'' {
			return word, text[i:], nil
		}
		quoted, after, closed := strings.Cut(text[i+1:], text[i:i+1])
		if !closed {
			return "", "", errors.New("a quote is not closed")
		}
		word, text = word+quoted, after
	}
}

// checkEncoder refuses -encoder for a format that ffmpeg does not write. One that is not known yet passes.
func (f *fileOptions) checkEncoder(format imageio.Format) error {
	if f.encoder != nil && format != "" && !format.IsContainer() {
		return usagef("-encoder has arguments for ffmpeg, which does not write %v; leave it out, or write video such as .mp4 or .mkv", format)
	}
	return nil
}
