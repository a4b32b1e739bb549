package script

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/solver/internal/script/vector"
)

func (s *Session) evaluate(text string) (*vector.Vector, error) {
	e, err := vector.Parse(strings.ToLower(text))
	if err != nil {
		return nil, err
	}
	return s.evaluator.Evaluate(s.ctx, e)
}

func (s *Session) number(text string) (float64, error) {
	v, err := s.evaluate(text)
	if err != nil {
		return 0, err
	}
	return v.Number()
}

// evaluateList computes the expressions of a list, and names each by its text.
func (s *Session) evaluateList(text string) (values []*vector.Vector, err error) {
	list, err := vector.ParseList(strings.ToLower(text))
	if err != nil {
		return nil, err
	} else if len(list) == 0 {
		return nil, errors.New("expected a vector")
	}
	for _, e := range list {
		name, isName := e.Reference()
		p, leaf := s.plotOf(name)
		if isName && isWildcard(leaf) {
			values = append(values, p.matching(leaf)...)
			continue
		}
		v, err := s.evaluator.Evaluate(s.ctx, e)
		if err != nil {
			return nil, err
		}
		values = append(values, v.Named(e.Text))
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s has no such vectors", s.current.id)
	}
	return values, nil
}

func (s *Session) let(text string) error {
	left, right, ok := strings.Cut(text, "=")
	if !ok {
		return errors.New("expected NAME = EXPRESSION")
	}
	if strings.Contains(left, "-") && !strings.ContainsAny(left, `["`) { // a name such as lin-tstep
		left = `"` + strings.TrimSpace(left) + `"`
	}
	target, err := vector.Parse(left)
	if err != nil {
		return err
	}
	value, err := s.evaluate(right)
	if err != nil {
		return err
	}
	if name, ok := target.Reference(); ok && !isWildcard(name) && !strings.HasPrefix(name, "@") && name != "" {
		return s.store(name, value)
	}
	name, ok := target.Indexed()
	if !ok {
		return fmt.Errorf("%s cannot name a vector", target.Text)
	}
	v, _ := s.find(name)
	if v == nil {
		return fmt.Errorf("there is no vector %s", name)
	}
	return s.evaluator.Assign(s.ctx, v, target, value)
}

// maxStored bounds the elements of all the vectors that a script makes itself.
const maxStored = 10 * vector.MaxLength

// store assigns a vector, unless the script holds too much. Short vectors are not worth the count.
func (s *Session) store(name string, value *vector.Vector) error {
	if value.Len() > 10_000 {
		old, _ := s.find(name)
		held := value.Len()
		for _, p := range s.plots {
			held -= p.results
			for _, v := range p.vectors {
				if v != old {
					held += v.Len()
				}
			}
		}
		if held > maxStored {
			return fatal{s.pos.Wrap(fmt.Errorf("a script's own vectors hold at most %d elements; use unlet or destroy", maxStored))}
		}
	}
	s.assign(name, value)
	return nil
}

// reshape reads "a b [2][3]" or "a [2,3]".
func (s *Session) reshape(text string) error {
	names, rest, _ := strings.Cut(text, "[")
	list, err := s.stored(words(names))
	if err != nil {
		return err
	}
	dims, err := s.values("[" + strings.NewReplacer("[", " ", "]", " ", ",", " ").Replace(rest))
	for _, v := range list {
		if err == nil {
			err = v.Reshape(dims)
		}
	}
	return err
}

func (s *Session) transpose(text string) error {
	list, err := s.stored(words(text))
	for _, v := range list {
		err = errors.Join(err, v.Transpose())
	}
	return err
}

func (s *Session) unlet(text string) error {
	var errs []error
	for _, name := range words(text) {
		switch v, p := s.find(name); {
		case v == nil:
			errs = append(errs, fmt.Errorf("there is no vector %s", name))
		case v == p.scale && p.hasAxis:
			errs = append(errs, fmt.Errorf("%s is the scale of %s", name, p.id))
		default:
			p.remove(v)
		}
	}
	return errors.Join(errs...)
}

func (s *Session) define(text string) error {
	name, rest, _ := strings.Cut(text, "(")
	params, body, ok := strings.Cut(rest, ")")
	name = strings.TrimSpace(name)
	if !ok || name == "" {
		return errors.New("expected NAME(PARAMETERS) EXPRESSION")
	}
	e, err := vector.Parse(strings.TrimPrefix(strings.TrimSpace(body), "="))
	if err == nil {
		s.evaluator.Define(name, strings.Fields(strings.ReplaceAll(params, ",", " ")), e)
	}
	return err
}

func (s *Session) undefine(text string) error {
	for _, name := range words(text) {
		s.evaluator.Undefine(name)
	}
	return nil
}

func (s *Session) setSeed(text string) error {
	if text == "" {
		text = s.Variable("rndseed")
	}
	seed, err := s.number(text)
	if err == nil {
		s.evaluator.Seed(math.Float64bits(seed))
		s.nextDraw = int(math.Float64bits(seed) >> 1) // far from that of any other seed
	}
	return err
}
