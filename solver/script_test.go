package solver_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// scriptedDivider gives v(out) = v1·r2/(r1+r2), which is 1 V as it stands.
const scriptedDivider = ".param top=1k | .csparam twice={2*top} | v1 in 0 dc 2 ac 1 | r1 in out {top} | r2 out 0 1k"

// runScript runs commands on cards, and returns the outcome and the words that were printed.
func runScript(t *testing.T, cards, commands string) (*outcome, string) {
	t.Helper()
	var printed strings.Builder
	o := attempt(t, "", cards+" | .control | "+commands+" | .endc", solver.Options{Output: &printed})
	return o, strings.Join(strings.Fields(printed.String()), " ")
}

func TestScriptCommands(t *testing.T) {
	for _, c := range []struct{ name, more, commands, want string }{
		{"op", "", "op | echo $&v(out) $&out $&v(in,out) $&i(v1) $&v1#branch", "1 1 1 -0.001 -0.001"},
		{"dc", "", "dc v1 0 4 2 | let x = v(out)/(1+v-sweep) | echo $&v(out) / $&x[1]", "0 1 2 / 0.333333"},
		{"ac", "c1 out 0 {1/(2*3.14159265358979*500)}", "ac lin 1 1 1 | set units=degrees | let p = vp(out) | echo $&v(out) $&p", "0.25,-0.25 -45"},
		{"run takes ngspice's order", ".tran 1 2 | .op | .ac lin 1 1 1", "run | echo $plots", "const ac1 op1 tran1"},
		{"plot prefixes", "", "op | alter v1=4 | op | let d = v(out)-op1.v(out)+v(op1.out)*10 | echo $&d $curplot", "11 op2"},
		{"constants outlive plots", "", "let n = 0 | repeat 3 | op | let n = n+1 | end | destroy all | echo $&n $plots", "3 const"},
		{"csparam", "", "echo $&twice | alterparam top=3k | reset | echo $&twice", "2000 6000"},
		{"alter", "", "let r = 3k | alter r1 r | op | echo $&out | alter @r2[resistance] = 1.5*r*2 | op | echo $&out | alter v1 dc=4 | op | echo $&out", "0.5 1.5 3"},
		{"alter a waveform", "", "alter @v1[pwl] = [ 0 0 1 4 ] | tran 0.1 1 | let y = v(out)[length(time)-1] | echo $&y $&@v1[pwl]", "2 0 0 1 4"},
		{"reset undoes alter", "", "alter r1=3k | reset | op | echo $&out", "1"},
		{"alterparam waits for reset", "", "alterparam top=3k | op | echo $&out | reset | op | echo $&out", "1 0.5"},
		{"alterparam of a subcircuit", ".subckt load a r=1 | r1 a 0 {r} | .ends | x1 out load r=5", "alterparam load r=500 | reset | op | echo $&out", "0.5"},
		{"altermod", ".model sw sw ron=1 vt=0 | s1 out 0 in 0 sw", "altermod sw ron=500 | op | echo $&out | altermod @s1[ron]=125 | op | echo $&out $&@sw[ron]", "0.5 0.2 125"},
		{"a model closed on its own line", ".model sw sw(ron=500 | ) | s1 out 0 in 0 sw", "op | echo $&out", "0.5"},
		{"quantities", "", "echo $&@r1[r] | op | alter r1=3k | echo $&@r1[r] $&@r1[i] | foreach d r1 r2 | let p = @{$d}[p] | echo $&p | end", "1000 3000 0.001 0.001 0.001"},
		{"a swept source", "", "save @v1[dc] | dc v1 0 1 0.5 | echo $&@v1[dc] | delete all | dc v1 0 1 1 | echo $&@v1[dc]", "0 0.5 1 2"},
		{"save", "", "save out | op | print all", "out = 1.000000e+00"},
		{"option and set temp", "r3 t 0 1 tc1=0.01 | i1 0 t 1", "option temp=127 | op | echo $&t | set temp=77 | op | echo $&t | unset temp | op | echo $&t", "2 1.5 1"},
		{"if", "", "if 1 > 2 | echo a | else | if (2 ge 2) & ~0 | echo b | end | end", "b"},
		{"while and dowhile", "", "let k=0 | while k<2 | let k=k+1 | end | dowhile k<0 | k = k+10 | end | echo $&k", "12"},
		{"break and continue", "", "foreach a 1 2 3 | foreach b 1 2 3 | if $b = 2 | continue 2 | end | if $a = 3 | break 2 | end | echo $a$b | end | end", "11 21"},
		{"goto", "", "let k=0 | label again | let k=k+1 | if k<3 | goto again | end | echo $&k", "3"},
		{"variables", "", `set l = ( a "b c" d ) n=1.5u flag | setcs S=Keep | echo $l[2] $#l $l[2-3] x{$n}y $?flag $?none $s | unset flag | echo $?flag`, "b c 3 b c d x1.5E-06y 1 0 Keep 0"},
		{"strcmp", "", "strcmp r a b | echo -n $r | echo x", "-1x"},
		{"elements", "", "let v=vector(4) | let v[1]=9 | let v[2:3]=(1,2) | echo $&v", "0,0 9,0 1,2 1,2"},
		{"let copies", "", "let a=vector(2) | let b=a | let b[0]=5 | echo $&a", "0 1"},
		{"dimensions", "", "let m=vector(6) | reshape m [2][3] | let m[1][0]=9 | let r=m[1] | transpose m | echo $&r / $&m", "9 4 5 / 0 9 1 4 2 5"},
		{"compose", "", "compose a start=1 stop=2 step=0.5 | compose b values 1 (-2) a | compose d start=1 stop=100 dec=1 | compose f center=5 span=2 lin=3 | echo $&b / $&d / $&f", "1 -2 1 1.5 2 / 1 10 100 / 4 5 6"},
		{"define", "", "define f(x) x*x | define f(x,y) f(x)+y | let a=f(3,1) | echo $&a", "10"},
		{"setplot and setscale", "", "op | setplot new | compose x values 0 2 | let y=x*3 | setscale x | let d=deriv(y) | echo $&d $curplot | set curplot=op1 | echo $&out", "3 3 unknown1 1"},
		{"destroy", "", "op | op | op | destroy op2 | destroy | echo $plots $curplot", "const op1 op1"},
		{"linearize", "v2 r 0 pwl(0 0 1 4)", "tran 0.25 1 | linearize v(r) | echo $curplot $&time / $&r", "tran2 0 0.25 0.5 0.75 1 / 0 1 2 3 4"},
		{"fft", "v2 s 0 sin(1 3 4)", "tran {1/64} {63/64} 0 1m | linearize s | set specwindow=none | fft s | let m=nint(100*mag(s)) | echo $&m[0] $&m[3] $&m[4] $&frequency[4]", "100 0 300 4"},
		{"print", "", "op | print out -i(v1)*0 (1,2) | set numdgt=2 | print -pi | print line vector(2)", "out -i(v1)*0 = 1.000000e+00 (1,2) = 1.000000e+00,2.000000e+00 -pi = -3.1e+00 vector(2) = ( 0.00e+00 1.00e+00 )"},
		{"meas", ".save in", "dc v1 0 4 1 | let level=1.25 | meas dc x when v(out)=level | echo $&x", "x = 2.500000e+00 2.5"},
		{"display commands", "", "plot $nothing vs x | listing e | rusage all | show all | display | hardcopy a.ps x | gnuplot a b | op | echo on", "on"},
		{"quit", "", "op | repeat | quit | end | echo no", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			o, printed := runScript(t, scriptedDivider+" | "+c.more, c.commands)
			if o.err != nil || printed != c.want || strings.Contains(o.warnings, "deck.cir") && !strings.Contains(o.warnings, "asks for an analysis") {
				t.Errorf("printed %q, want %q; error %v; warnings %s", printed, c.want, o.err, o.warnings)
			}
		})
	}
}

func TestScriptGoesOnAfterAFailedCommand(t *testing.T) {
	for command, want := range map[string]string{
		"frobnicate 1":                        "unknown or unsupported command",
		"shell touch x":                       "never starts another program",
		"set a=`date`":                        "backquotes",
		"disto dec 1 1 2":                     "not supported",
		"print nothing":                       "no vector nothing in op1",
		"print v(c)":                          "no vector v(c)",
		"let a = $unset":                      "no variable unset",
		"let a = 1/0":                         "division by zero",
		"let a = vector(1e12)":                "from 1 to",
		"compose a start=0 stop=1 step=1e-15": "from 1 to",
		"let a = out[3]":                      "outside its vector",
		"let out[3] = 1":                      "outside its vector",
		"alter r9 = 1":                        "no element r9",
		"alter r1 nonsense = 1":               "nonsense",
		"altermod none a=1":                   "model none",
		"option reltol=-1":                    "reltol",
		"setplot tran7":                       "no plot tran7",
		"unlet nothing":                       "no vector nothing",
		"linearize":                           "not a transient",
		"meas tran x max v(out)":              "no axis",
		"end":                                 "no block is open",
	} {
		t.Run(command, func(t *testing.T) {
			o, printed := runScript(t, scriptedDivider, "op | "+command+" | op | echo $&out")
			if o.err != nil || printed != "1" {
				t.Errorf("printed %q, error %v", printed, o.err)
			}
			expectWords(t, o.warnings, "deck.cir:9: ", want, "\n    "+command)
		})
	}
}

func TestScriptRefusals(t *testing.T) {
	for commands, want := range map[string]string{
		"if 1 | echo":                         "if has no end",
		"while 0 | else | end":                "else has no if",
		"goto nowhere":                        "no label nowhere",
		"break":                               "no loop",
		"source other.cir":                    "only its own deck",
		"pre_osdi model.osdi":                 "Verilog-A",
		"CodeModel analog.cm":                 "XSPICE",
		strings.Repeat("if 1 | ", 300) + "op": "nested more than",
	} {
		o, _ := runScript(t, scriptedDivider, commands)
		if _, ok := errors.AsType[*netlist.Error](o.err); !ok {
			t.Fatalf("%.20s: got %v, want an input error", commands, o.err)
		}
		expectWords(t, o.err.Error(), "deck.cir:", want)
	}
	o, _ := runScript(t, scriptedDivider, "define f(x) f(x)+1 | print f(1) | set a=x | repeat 30 | set a=$a$a | end")
	expectWords(t, o.warnings, "too deeply", "longer than")
}

func TestScriptStatus(t *testing.T) {
	o, _ := runScript(t, scriptedDivider, "quit 3")
	if exit, ok := errors.AsType[*solver.ExitError](o.err); !ok || exit.Status != 3 {
		t.Errorf("quit 3 gave %v", o.err)
	}
	const loop = "v1 a 0 1 | v2 a 0 2"
	o, printed := runScript(t, loop, "op | echo $sim_status")
	if _, ok := errors.AsType[*solver.ConvergenceError](o.err); !ok || printed != "1" {
		t.Errorf("a failed analysis printed %q and gave %v", printed, o.err)
	}
	o, _ = runScript(t, loop, "op | quit 0")
	if o.err != nil {
		t.Errorf("quit 0 gave %v", o.err)
	}
}

func TestScriptAndCardsRunOnce(t *testing.T) {
	for commands, want := range map[string][]float64{
		"echo":                   {1},
		"run":                    {1},
		"op":                     {1},
		"alter v1=4":             {2},
		"run | alter v1=4":       {1, 2},
		"run | destroy all":      {1},
		"alter v1=4 | quit":      nil,
		"run | alter v1=4 | run": {1, 2},
	} {
		o, _ := runScript(t, scriptedDivider+" | .op", commands)
		var got []float64
		for _, plot := range o.plots {
			out, _ := plot.Signal("out")
			got = append(got, out...)
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) || o.err != nil {
			t.Errorf("%s: v(out) is %v, want %v; error %v", commands, got, want, o.err)
		}
	}
}

func TestRunReturnsWhatAScriptComputed(t *testing.T) {
	o, _ := runScript(t, scriptedDivider, "let list=vector(2) | dc v1 0 2 1 | let double=2*out | let top=vecmax(out)")
	if len(o.plots) != 2 || o.plots[1].Name != waveform.ScriptValues {
		t.Fatalf("got %d plots, error %v", len(o.plots), o.err)
	}
	for _, c := range []struct {
		plot int
		name string
		want []float64
	}{{0, "double", []float64{0, 1, 2}}, {1, "list", []float64{0, 1}}, {1, "dc1.top", []float64{1}}} {
		got, err := o.plots[c.plot].Signal(c.name)
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s is %v, want %v; error %v", c.name, got, c.want, err)
		}
	}
}

func scriptedSimulation(commands string, options solver.Options) (*solver.Simulation, error) {
	deck, err := netlist.Parse("deck.cir", []byte("test\n"+strings.ReplaceAll(scriptedDivider, " | ", "\n")+"\n.control\n"+commands+"\n.endc\n"))
	if err != nil {
		return nil, err
	}
	return solver.New(deck, options)
}

func TestCancellingStopsAScript(t *testing.T) {
	for _, commands := range []string{
		"repeat\nend", "while 1\nop\nend", "label a\ngoto a", "define f(n) n ? f(n-1)+f(n-1) : 0\nprint f(90)",
	} {
		simulation, err := scriptedSimulation(commands, solver.Options{})
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		if _, err := simulation.Run(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%q gave %v", commands, err)
		}
		cancel()
	}
}

func TestScriptWritesOnlyWhereAllowed(t *testing.T) {
	base := t.TempDir()
	work, outside := filepath.Join(base, "work"), filepath.Join(base, "outside")
	files := map[string]string{"work/part.inc": "r9 out 0 1e15\n", "work/points.txt": "0 0\n1 1\n", "outside/kept": "kept\n"}
	err := errors.Join(os.MkdirAll(filepath.Join(work, ".git"), 0o777), os.Mkdir(outside, 0o777))
	for name, text := range files {
		err = errors.Join(err, os.WriteFile(filepath.Join(base, name), []byte(text), 0o666))
	}
	t.Chdir(work)
	if err := errors.Join(err, os.Symlink(outside, "folder"), os.Symlink("../outside/kept", "file"), os.Symlink("../outside/new", "dangling"), os.Link("part.inc", "twin")); err != nil {
		t.Skip("cannot make links:", err)
	}
	const cards = scriptedDivider + " | .include part.inc | v2 p 0 pwl file=points.txt"
	for _, path := range []string{"../outside/new", filepath.Join(outside, "new"), "folder/new", "folder/../new", "file", "dangling", "part.inc", "twin", "points.txt", ".spiceinit", ".git/config"} {
		for _, command := range []string{"echo x > PATH", "print out >> PATH", "write PATH", "wrdata PATH out"} {
			o, _ := runScript(t, cards, "op | "+strings.Replace(command, "PATH", path, 1))
			expectWords(t, o.warnings, "will not write "+path)
		}
	}
	for name, want := range files {
		got, _ := os.ReadFile(filepath.Join(base, name))
		if string(got) != want {
			t.Errorf("%s now holds %q", name, got)
		}
	}
	entries, _ := os.ReadDir(outside)
	if len(entries) != 1 {
		t.Errorf("the folder outside holds %v", entries)
	}
	attempt(t, "", cards+" | .control | echo x > ../outside/new | echo x > part.inc | .endc", solver.Options{WriteAnywhere: true})
	written, _ := os.ReadFile("../outside/new")
	input, _ := os.ReadFile("part.inc")
	if string(written) != "x\n" || string(input) != files["work/part.inc"] {
		t.Errorf("with WriteAnywhere, the new file holds %q and the input %q", written, input)
	}
}

// FuzzScript runs any commands but those that touch files. None may panic or outlast its context.
func FuzzScript(f *testing.F) {
	for _, seed := range []string{
		"op\nlet a = v(out)*2\nif a > 1\necho $&a {$curplot}\nelse\nprint all\nend",
		"set l = ( a \"b c\" )\nforeach x $l\necho $x $l[1-2] $#l $?x\ncontinue\nend\nunset l",
		"compose v start=1 stop=4 lin=6\nreshape v [2][3]\nlet v[1][0:1] = (1,2)\ntranspose v\nprint line v\nunlet v",
		"alter @v1[sin] = [ 0 1 1 ]\ntran 0.1 2\nmeas tran x trig v(in) val=0 rise=1 targ at=1\nfourier 1 out\nlinearize\nfft out",
		"define f(x) x^2\ndc v1 0 1 0.5\nprint f(op.out[[0,1]]) @r1[i]\nsetplot new\nlet s=1\nsetscale s\ndestroy all\nalterparam top=2\nreset",
		"save out\noption reltol=1m\nac dec 2 1 10\nmeas ac y find vdb(out) when frequency=2\nrepeat 2\naltermod m a=1\nbreak\nend\nlabel a\nquit 0",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, commands string) {
		for line := range strings.Lines(strings.ToLower(commands)) {
			isCondition := strings.HasPrefix(line, "if ") && !strings.Contains(line, `\`)
			if slices.ContainsFunc([]string{"wr", "load", "run", ".e"}, func(word string) bool { return strings.Contains(line, word) }) || strings.Contains(line, ">") && !isCondition {
				t.Skip()
			}
		}
		simulation, err := scriptedSimulation(commands, solver.Options{Threads: 1})
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		plots, _ := simulation.Run(ctx)
		for _, plot := range plots {
			if plot.Len() == 0 && ctx.Err() == nil {
				t.Errorf("the plot %s is empty", plot.Name)
			}
		}
	})
}
