package veriloga

import (
	"math"
	"slices"
	"strings"
)

// signature tells how one of the simulator's functions, tasks or events is called.
type signature struct {
	least, most    int  // arguments
	isMathematical bool // it may also be spelled with a $
	takesSeed      bool // its first argument, if a variable, is changed
}

const many = math.MaxInt

func signatures(groups map[string]signature) map[string]signature {
	all := map[string]signature{}
	for names, s := range groups {
		for name := range strings.FieldsSeq(names) {
			all[name] = s
		}
	}
	return all
}

var functions = signatures(map[string]signature{
	"abs sqrt exp ln log ln1p expm1 floor ceil sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh limexp": {least: 1, most: 1, isMathematical: true},
	"min max pow hypot atan2":                   {least: 2, most: 2, isMathematical: true},
	"$rtoi $itor $clog2 $bound_step":            {least: 1, most: 1},
	"$param_given $port_connected":              {least: 1, most: 1},
	"$abstime $temperature $mfactor":            {},
	"$realtime $vt $discontinuity":              {most: 1},
	"$finish $stop":                             {most: 1},
	"ddx":                                       {least: 2, most: 2},
	"ddt last_crossing $simparam":               {least: 1, most: 2},
	"white_noise noise_table noise_table_log":   {least: 1, most: 2},
	"flicker_noise absdelay delay":              {least: 2, most: 3},
	"slew":                                      {least: 1, most: 3},
	"idt":                                       {least: 1, most: 4},
	"idtmod transition":                         {least: 1, most: 5},
	"ac_stim":                                   {most: 3},
	"laplace_nd laplace_np laplace_zd":          {least: 1, most: 4},
	"laplace_zp":                                {least: 1, most: 4},
	"analysis $limit":                           {least: 1, most: many},
	"$table_model":                              {least: 2, most: many},
	"$strobe $display $write $monitor $debug":   {most: many},
	"$info $warning $error $fatal":              {most: many},
	"$fopen $fclose $fflush":                    {most: 2},
	"$fstrobe $fdisplay $fwrite $fmonitor":      {least: 1, most: many},
	"$fdebug":                                   {least: 1, most: many},
	"$random $arandom":                          {most: 2, takesSeed: true},
	"$rdist_exponential $rdist_poisson":         {least: 2, most: 3, takesSeed: true},
	"$rdist_chi_square $rdist_t":                {least: 2, most: 3, takesSeed: true},
	"$dist_exponential $dist_poisson":           {least: 2, most: 3, takesSeed: true},
	"$dist_chi_square $dist_t":                  {least: 2, most: 3, takesSeed: true},
	"$rdist_uniform $rdist_normal $dist_normal": {least: 3, most: 4, takesSeed: true},
	"$rdist_erlang $dist_erlang $dist_uniform":  {least: 3, most: 4, takesSeed: true},
})

var events = signatures(map[string]signature{
	"initial_step final_step":        {most: many},
	"initial_instance initial_model": {},
	"cross":                          {least: 1, most: 5},
	"above timer":                    {least: 1, most: 4},
})

// unsupported lists what the standard has beyond these.
var unsupported = strings.Fields(`zi_nd zi_np zi_zd zi_zp absdelta posedge negedge $fscanf $fgets $fgetc $feof $fseek $ftell $rewind $ferror
	$sscanf $swrite $sformat $simprobe $simparam$str $analog_node_alias $analog_port_alias $xposition $yposition $angle $hflip $vflip
	$realtobits $bitstoreal $time $stime $test$plusargs $value$plusargs`)

func checkCall(e *Expr, known map[string]signature, what string) {
	s, found := known[e.Name]
	switch count := len(e.Args); {
	case !found && slices.Contains(unsupported, e.Name):
		e.Pos.Fail("the %s %s is not supported", what, e.Name)
	case !found:
		e.Pos.Fail("there is no %s %s", what, e.Name)
	case count < s.least && s.most > s.least:
		e.Pos.Fail("%s() takes at least %d arguments, not %d", e.Name, s.least, count)
	case count > s.most && s.most > s.least:
		e.Pos.Fail("%s() takes at most %d arguments, not %d", e.Name, s.most, count)
	case count < s.least || count > s.most:
		e.Pos.Fail("%s() takes %d arguments, not %d", e.Name, s.most, count)
	}
	k := slices.Index(e.Args[:s.least], nil)
	if k >= 0 {
		e.Pos.Fail("argument %d of %s() is missing", k+1, e.Name)
	}
}
