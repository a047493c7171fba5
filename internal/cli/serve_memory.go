package cli

import (
	"cmp"
	"fmt"
	"log/slog"
	"math"
	"os"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/rolewright/rolewright/internal/memory"
)

const memoryVariable = "ROLEWRIGHT_MEMORY"

func (f *serveFlags) readMemory() error {
	name, text := "--memory", cmp.Or(f.memory, os.Getenv(memoryVariable))
	if f.memory == "" {
		name = "$" + memoryVariable
	}
	if text == "" {
		f.memoryLimit = memory.DefaultLimit
		return nil
	}
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < memory.LeastLimit || bytes > math.MaxInt64/8 {
		given := strconv.Quote(text)
		if err == nil && bytes < memory.LeastLimit {
			given += ", which is " + memory.Format(int64(bytes))
		}
		return fmt.Errorf("%s must be a size of at least %s, such as 2GiB or 1500MB, and is %s", name, memory.Format(memory.LeastLimit), given)
	}
	f.memoryLimit = int64(bytes)
	return nil
}

// budget returns the memory budget, which is less than was asked for if the process cannot have that much.
func (f *serveFlags) budget(log *slog.Logger) *memory.Budget {
	limit, from := memory.Available(f.memoryLimit)
	if limit < memory.LeastLimit {
		log.Warn("the memory budget is lowered to "+from+", which is less than the server needs",
			"budget", memory.Format(limit), "least", memory.Format(memory.LeastLimit))
	} else if from != "" {
		log.Info("the memory budget is lowered to "+from, "budget", memory.Format(limit))
	}
	return memory.New(limit)
}
