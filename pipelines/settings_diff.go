package pipelines

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
)

// recordedSettings returns the project that a manifest holds, in its order.
func recordedSettings(m *lake.Manifest) (*config.Node, error) {
	root, err := decodeSettings(json.NewDecoder(bytes.NewReader(m.Project)))
	if err != nil {
		return nil, fmt.Errorf("cannot read the settings of run %s: %w", m.Run.ID, err)
	}
	return root, nil
}

func decodeSettings(decoder *json.Decoder) (*config.Node, error) {
	token, err := decoder.Token()
	if err != nil || token == nil {
		return &config.Node{}, err
	}
	if _, nested := token.(json.Delim); !nested {
		return config.Text(fmt.Sprint(token), 0), nil
	}
	var items []*config.Node
	for decoder.More() {
		item, err := decodeSettings(decoder)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	if _, err := decoder.Token(); err != nil || token == json.Delim('[') {
		return &config.Node{Kind: config.List, Items: items}, err
	}
	node := &config.Node{Kind: config.Map}
	for pair := range slices.Chunk(items, 2) {
		node.Entries = append(node.Entries, config.Entry{Key: pair[0].Text, Value: pair[1]})
	}
	return node, nil
}

// edit is one setting that differs. A value is nil where the key is absent.
type edit struct {
	keys    []string
	was, is *config.Node
	// position is the key's place in its new map.
	position int
}

func (e edit) path() string { return strings.Join(e.keys, ".") }

// editsBetween lists the differences in the order of the new settings, with a map's removed keys first.
func editsBetween(was, is *config.Node) []edit { return edit{was: was, is: is}.split() }

func (e edit) split() (edits []edit) {
	descend := func(key string, position int, was, is *config.Node) {
		edits = append(edits, edit{append(slices.Clip(e.keys), key), was, is, position}.split()...)
	}
	switch {
	case e.was == nil && e.is == nil:
	case e.was == nil || e.is == nil || e.was.Kind != e.is.Kind || len(e.was.Items) != len(e.is.Items) || e.was.Text != e.is.Text:
		return []edit{e}
	default:
		for _, entry := range e.was.Entries {
			if e.is.Get(entry.Key) == nil {
				descend(entry.Key, 0, e.was.Get(entry.Key), nil)
			}
		}
		for i, entry := range e.is.Entries {
			if entry.Value.Kind != config.Null {
				descend(entry.Key, i, e.was.Get(entry.Key), entry.Value)
			}
		}
		for i, item := range e.is.Items {
			descend(strconv.Itoa(i), i, e.was.Items[i], item)
		}
	}
	return edits
}

// applyTo returns the settings with the edit made. Unlike Node.With, it takes keys that hold dots.
func (e edit) applyTo(n *config.Node) *config.Node {
	if len(e.keys) == 0 {
		return e.is
	}
	key, out := e.keys[0], n.Without()
	e.keys = e.keys[1:]
	switch i := slices.IndexFunc(n.Entries, func(entry config.Entry) bool { return entry.Key == key }); {
	case n.Kind == config.List:
		i, _ = strconv.Atoi(key) // split wrote it
		out.Items = slices.Clone(n.Items)
		out.Items[i] = e.applyTo(n.Items[i])
	case len(e.keys) == 0 && e.is == nil:
		return n.Without(key)
	case i < 0:
		out.Entries = slices.Insert(out.Entries, min(e.position, len(out.Entries)), config.Entry{Key: key, Value: e.is})
	default:
		out.Entries[i].Value = e.applyTo(n.Entries[i].Value)
	}
	return out
}

// withEnvironment returns recorded settings with the environment's present value wherever the
// present settings have the same reference in the same place.
func withEnvironment(recorded, present *config.Node) *config.Node {
	if present == nil {
		return recorded
	}
	if present.Public != "" && present.Public == recorded.Text {
		return present
	}
	out := recorded.Without()
	for i, entry := range out.Entries {
		out.Entries[i].Value = withEnvironment(entry.Value, present.Get(entry.Key))
	}
	out.Items = slices.Clone(out.Items)
	for i, item := range out.Items {
		out.Items[i] = withEnvironment(item, child(present, strconv.Itoa(i)))
	}
	return out
}
