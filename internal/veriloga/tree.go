package veriloga

// SymbolKind tells what a name stands for.
type SymbolKind uint8

// The kinds of symbol.
const (
	Net SymbolKind = iota
	Branch
	Parameter
	Variable
	Function
)

func (k SymbolKind) String() string {
	return [...]string{"net", "branch", "parameter", "variable", "function"}[k]
}

// Type is the type of a parameter, a variable or a function's result.
type Type uint8

// The types. An Untyped parameter takes the type of its value.
const (
	Untyped Type = iota
	Real
	Integer
	String
)

// Direction tells how a port or a function's argument is used.
type Direction uint8

// The directions.
const (
	Input Direction = 1 << iota
	Output
	Inout = Input | Output
)

// Symbol is something that a module declares.
type Symbol struct {
	Name  string
	Pos   Pos
	Index int
	Kind  SymbolKind
	Type  Type
	// Attributes holds the texts of such as (* desc="gap", units="m" *); one without a value has "1".
	Attributes map[string]string
	// Dimensions has one range for a bus, and any number for an array.
	Dimensions []Range
	// Block is the path of the named block that declares it, or "". Owner is the function that does, or nil.
	Block     string
	Owner     *Symbol
	Direction Direction

	// Value is a parameter's default or a variable's first value, and ValueText its text.
	Value     *Expr
	ValueText string
	// A parameter's value must lie in one of the ranges From, if it has any, and in none of Exclude.
	From, Exclude []Range
	RangeText     string
	Aliases       []string
	IsLocal       bool // a parameter that cannot be set

	// IsAssigned is set for a variable that a statement assigns to, and Varies if one does so after the initial step.
	IsAssigned, Varies bool

	Discipline *Discipline // of a net; nil if it is not declared
	IsGround   bool
	Ends       []*Expr // the one or two nets of a branch, or its port

	// A function runs Body, and returns Result. Its Locals include that and the Arguments.
	Arguments, Locals []*Symbol
	Result            *Symbol
	Body              Stmt
}

// Range is the numbers from Low to High. A single value has no High.
type Range struct {
	Low, High         *Expr
	OpenLow, OpenHigh bool
}

// Nature is a physical quantity.
type Nature struct{ Name, Access, Units string }

// Discipline gives the natures of a net, either of which may be nil.
type Discipline struct {
	Name            string
	Potential, Flow *Nature
}

// ExprKind tells which fields of an Expr hold its meaning.
type ExprKind uint8

// The kinds of expression.
const (
	RealLiteral    ExprKind = iota // Number
	IntegerLiteral                 // Number
	StringLiteral                  // Name
	Reference                      // Symbol, with an index in Args for each dimension that is picked
	Operation                      // the operator Name on one, two or, for "?", three Args
	Call                           // the simulator's function Name, or the module's own Symbol; an argument left out is nil
	Potential                      // of the branch or between the nets in Args
	Flow                           // likewise, or through a Port
	Port                           // <Args[0]>
	List                           // the Args; as the Operation "{}", a list may be repeated
	Slice                          // the index Args[0]:Args[1] of a bus
)

// Expr is an expression.
type Expr struct {
	Kind   ExprKind
	Pos    Pos
	Name   string
	Number float64
	Symbol *Symbol
	Args   []*Expr

	height int
}

// Stmt is one of the statements below, or nil for one that does nothing.
type Stmt interface{ Position() Pos }

// Position returns p. It makes a statement of each type that embeds a Pos.
func (p Pos) Position() Pos { return p }

// Block runs statements in order.
type Block struct {
	Pos
	Stmts []Stmt
}

// Assign sets a variable.
type Assign struct {
	Pos
	Target, Value *Expr
}

// Contribute adds to the potential or the flow of a branch.
type Contribute struct {
	Pos
	Target, Value *Expr
}

// Constrain gives a branch whatever potential or flow makes Left equal Right.
type Constrain struct {
	Pos
	Target, Left, Right *Expr
}

// If chooses between two statements.
type If struct {
	Pos
	Condition  *Expr
	Then, Else Stmt
}

// While is any loop but repeat.
type While struct {
	Pos
	Condition *Expr
	Body      Stmt
}

// Repeat runs its body Count times.
type Repeat struct {
	Pos
	Count *Expr
	Body  Stmt
}

// Case runs the first of its items that has a value equal to the subject, or else Default.
type Case struct {
	Pos
	Subject *Expr
	Items   []CaseItem
	Default Stmt
}

// CaseItem is one choice of a Case.
type CaseItem struct {
	Values []*Expr
	Body   Stmt
}

// OnEvent runs its body at any of the events, which are calls.
type OnEvent struct {
	Pos
	Events []*Expr
	Body   Stmt
}

// Task is a call, such as of $strobe, whose result is not used.
type Task struct {
	Pos
	Call *Expr
}

// IsInitial reports whether an event is the start of an analysis.
func IsInitial(event *Expr) bool {
	return event.Name == "initial_step" || event.Name == "initial_instance" || event.Name == "initial_model"
}
