package methods

// This file gives a meaning to the options that scripts and programs give their solvers.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nadir-opt/nadir/internal/interp/directive"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/lang"
)

// spellings lists each common option under the names that CPLEX, Gurobi, HiGHS,
// Ipopt, Knitro and a few others have given it. The first is the one used here.
func spellings() []string {
	return []string{
		"time_limit timelimit timelim lim:time time tilim tmlim maxtime max_time maxtime_cpu maxtime_real max_cpu_time max_wall_time seconds sec limits/time",
		"memory_limit", // other solvers' names for it come with units of their own
		"gap",
		"mipgap mip:gap mip_gap mip_rel_gap mipgaprel miprelgap relgap epgap ratiogap miprelstop mip_opt_gap_rel mip_integral_gap_rel limits/gap",
		"threads tech:threads numthreads par_numthreads lim:threads",
		"relax alg:relax solve_relaxation",
		"outlev tech:outlev print_level display lpdisplay mipdisplay bardisplay outputflag output_flag logtoconsole log_to_console loglevel",
		"iterlim iterlimit iterationlimit lim:iter iterations lpiterlim max_iter maxiter maxit simplex_iteration_limit lim:simplexiterationlimit",
		"nodelim nodelimit lim:nodes nodes node maxnodes mip_max_nodes mip_maxnodes lim:maxnodes",
		"tolerance tol opttol",
		"sensitivity sens solnsens alg:sens",
		"iisfind iis alg:iisfind",
		"objno obj:no",
		"method",
		"multiobj obj:multi",
		"multiobjweight obj:multi:weight obj:multi:weights multiobjweights",
		"solutions poollimit sol:poollimit ams_limit poolcapacity poolsolutions populatelim sol:poolpopulatelim",
		"poolgap sol:poolgap ams_eps",
		"poolgapabs sol:poolgapabs poolagap ams_epsabs",
		"solstub sol:stub solutionstub ams_stub poolstub",
		"countsolutions sol:count",
		// What these ask for is always done.
		"wantsol tech:wantsol rays alg:rays bestbound mip:bestbound return_bound return_mipgap mip:return_gap poolmode sol:poolmode ams_mode poolsearchmode populate sol:poolpopulate poolintensity sol:poolintensity poolreplace sol:poolreplace",
	}
}

func commonName(written string) string {
	written = strings.ToLower(written)
	for _, line := range spellings() {
		if strings.Contains(line, written) && slices.Contains(strings.Fields(line), written) {
			name, _, _ := strings.Cut(line, " ")
			return name
		}
	}
	return ""
}

// Settings are what a solver's options ask for.
type Settings struct {
	TimeLimit time.Duration
	// MemoryLimit is in bytes, or 0.
	MemoryLimit int64
	// Gap is for any method with a bound, and IntegerGap for a model with integer variables.
	Gap, IntegerGap float64
	// Threads is the most cores to use, or 0.
	Threads int
	// Objective is the number that objno gives, or 1.
	Objective                    int
	Relax, Log, Ranges, Conflict bool
	Several                      Several
	Pool                         Pool
	// Unread names the options whose values were passed over.
	Unread []string

	method string
	// forMethod are the rest, the last of each name.
	forMethod []directive.Directive
}

// ReadSettings passes over a value of the wrong kind, which may mean something to the solver
// that it was written for. The error is about the first of those.
func ReadSettings(list []directive.Directive) (s Settings, first error) {
	s.Objective = 1
	for _, d := range list {
		if err := s.take(d); err != nil {
			s.Unread, first = append(s.Unread, d.Name), cmp.Or(first, fmt.Errorf("%s: %w", d.Name, err))
		}
	}
	return s, first
}

func (s *Settings) take(d directive.Directive) error {
	name := commonName(d.Name)
	v, numeric := number(d.Text())
	switch {
	case name == "wantsol":
		return nil
	case name == "multiobj" || name == "multiobjweight":
		return s.Several.take(name, d)
	case slices.Contains([]string{"solutions", "poolgap", "poolgapabs", "solstub", "countsolutions"}, name):
		return s.Pool.take(name, d)
	case d.Alone && name != "" && !slices.Contains([]string{"relax", "outlev", "sensitivity", "iisfind"}, name):
		return errors.New("it needs a value")
	case name == "method" && !numeric: // a number is another solver's choice of algorithm
		s.method = d.Text()
		return nil
	case name == "memory_limit":
		var err error
		s.MemoryLimit, err = memory.Parse(d.Text())
		return err
	case name == "time_limit":
		if span, err := time.ParseDuration(d.Text()); err == nil {
			v, numeric = span.Seconds(), true
		}
		if !numeric || v < 0 {
			return fmt.Errorf("%q is not a time, such as 30s or 2m", d.Text())
		}
	case name == "gap" || name == "mipgap":
		if !numeric || v < 0 {
			return fmt.Errorf("%q is not a share, such as 0.01 for one percent", d.Text())
		}
	case name == "outlev" && !numeric: // as Knitro names its levels
		s.Log = d.Text() != "none"
		return nil
	case name != "" && !numeric:
		return fmt.Errorf("%q is not a number", d.Text())
	}
	switch name {
	case "time_limit":
		s.TimeLimit = time.Duration(min(max(v*float64(time.Second), 1), 1<<62))
	case "gap":
		s.Gap = min(v, 1)
	case "mipgap":
		s.IntegerGap = min(v, 1)
	case "threads": // other solvers choose for themselves at 0 or below
		s.Threads = int(min(max(v, 0), float64(runtime.NumCPU())))
	case "objno":
		s.Objective = int(v)
	case "relax":
		s.Relax = v != 0
	case "outlev":
		s.Log = v > 0
	case "sensitivity":
		s.Ranges = v != 0
	case "iisfind":
		s.Conflict = v != 0
	default:
		s.forMethod = append(slices.DeleteFunc(s.forMethod, func(o directive.Directive) bool { return o.Name == d.Name }), d)
	}
	return nil
}

func number(text string) (v float64, ok bool) {
	if on, isWord := truth(text); on {
		return 1, true
	} else if isWord {
		return 0, true
	}
	v, err := strconv.ParseFloat(strings.Replace(strings.ToLower(text), "d", "e", 1), 64) // Ipopt takes Fortran's 1d-6
	return v, err == nil && !math.IsNaN(v)
}

func truth(text string) (value, ok bool) {
	word := slices.Index([]string{"false", "true", "no", "yes", "off", "on", "0", "1"}, strings.ToLower(text))
	return word%2 == 1, word >= 0
}

// Idle names the options that mean something only to a method, for when that is chosen in another way.
func (s Settings) Idle() (names []string) {
	if s.method != "" {
		names = append(names, "method")
	}
	for _, d := range s.forMethod {
		names = append(names, d.Name)
	}
	return names
}

// A Choice is the method that some settings ask for.
type Choice struct {
	// Using is in the words of `solve using`, and Tolerance is for [Tighten].
	Using     string
	Tolerance float64
	// Idle names the options that have no effect, and Misspelt is about one that is nearly the method's own.
	Idle     []string
	Misspelt error
}

// Choose returns the method for a model that has integer variables, or has none.
func (c Catalogue) Choose(s Settings, discrete bool) (choice Choice) {
	method, written, _ := strings.Cut(cmp.Or(s.method, "auto"), "(")
	var known []string
	if entry, found := c.Lookup(strings.TrimSpace(method)); found && len(s.forMethod) > 0 {
		for _, option := range Options(entry.Method) {
			known = append(known, option.Name)
		}
	}
	values := map[string]string{}
	for _, d := range s.forMethod {
		name, value := d.Name, d.Value
		v, _ := number(d.Text())
		switch common := commonName(name); {
		case common == "tolerance" && method == "auto":
			choice.Tolerance = v
			continue
		case common == "tolerance":
			name = common
		// A search counts its nodes as iterations.
		case common == "iterlim" && !discrete && v >= 1, common == "nodelim" && discrete && v >= 1:
			name, value = "max_iterations", strconv.Itoa(int(min(v, math.MaxInt32)))
		}
		if slices.Contains(known, name) {
			values[name] = value
			continue
		}
		choice.Idle = append(choice.Idle, d.Name)
		if hint := lang.Suggest(name, slices.Values(append(known, "time_limit", "memory_limit", "tolerance"))); hint != "" && commonName(name) == "" {
			choice.Misspelt = fmt.Errorf("%s has no option %s%s", method, name, hint)
		}
	}
	settings := slices.DeleteFunc([]string{strings.TrimSpace(strings.TrimSuffix(written, ")"))}, func(s string) bool { return s == "" })
	for _, name := range known {
		if value, given := values[name]; given {
			settings = append(settings, name+" = "+value)
		}
	}
	if choice.Using = method; len(settings) > 0 {
		choice.Using += "(" + strings.Join(settings, ", ") + ")"
	}
	return choice
}
