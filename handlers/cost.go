package handlers

import (
	"archive/zip"
	"bytes"

	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
)

// This file estimates, in bytes, the work that does not follow the weight of a revision.

// exportCost estimates what an export takes. Its files spell out the names that the
// design only inherits, and some targets repeat them for each role that is allowed them.
func exportCost(target codegen.Target, r *store.Revision) memory.Cost {
	const (
		copiesOfName = 4       // in the files, and in the buffers that they grow in
		perClassLine = 6 << 10 // for each operation
		perRow       = 20      // besides the operation's name
		perListItem  = 24      // besides the method's name
	)
	var pairs, methodNames int64
	for id := range r.Nodes {
		pairs += int64(r.OfNode(model.NodeID(id)).Allowed.Len())
	}
	for i := range r.Operations {
		methodNames += int64(len(r.Operations[i].Method.Name))
	}
	operations := int64(max(len(r.Operations), 1))
	names, rows := copiesOfName*r.NameBytes(), pairs*(perRow+r.NameBytes()/(operations+int64(len(r.Fields))))
	switch {
	case target.Language:
		return memory.Cost{Known: names, Guessed: names + rows + perClassLine*operations}
	case target.Name == "bundle":
		return memory.Cost{Known: names, Guessed: names}
	case target.Name == "opa":
		lists := pairs * (perListItem + 2*methodNames/operations)
		return memory.Cost{Known: lists, Guessed: 2 * lists}
	case target.Name == "casbin":
		return memory.Cost{Known: rows * 3 / 2, Guessed: 2 * rows}
	case target.Name == "cedar":
		return memory.Cost{Known: names/2 + rows, Guessed: names + 2*rows}
	}
	return memory.Cost{}
}

// importCost guesses what reading some files takes. The analysis of the design comes after it.
func importCost(kind importer.Kind, files []uploaded) memory.Cost {
	const (
		compiler                        = 512 << 20 // which runs beside the server, in the same container
		perByteOfSheet, perByteOfPolicy = 30, 200
	)
	cost, perByte := memory.Cost{}, int64(perByteOfPolicy)
	if kind.IsCode() {
		cost.Guessed = compiler
	} else if kind.Sheets {
		perByte = perByteOfSheet
	}
	for _, file := range files {
		cost.Guessed += perByte * expandedSize(file.Data)
	}
	return cost
}

// expandedSize returns the size of a file or, for a zip or a workbook, of those in it.
func expandedSize(data []byte) (size int64) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return int64(len(data))
	}
	for _, file := range archive.File {
		size += int64(min(file.UncompressedSize64, importer.MaxBytes))
	}
	return size
}
