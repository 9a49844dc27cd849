package cost

import "fmt"

// LeastBudget is the bytes that a step may always take. A smaller budget only steers the methods.
const LeastBudget = 64 << 20

// An OverBudget error says what would not fit in the memory that the user allows.
type OverBudget struct {
	What          string
	Bytes, Budget float64 // Bytes is an estimate, on the low side
	Advice        string  // what would need less, or ""
}

// Exceeds returns the error for something that would take more bytes than the budget.
func Exceeds(what string, bytes, budget float64) *OverBudget {
	return &OverBudget{What: what, Bytes: bytes, Budget: budget}
}

// Advise adds advice, which names options as package proof does.
func (e *OverBudget) Advise(advice string) *OverBudget {
	e.Advice = advice
	return e
}

func (e *OverBudget) Error() string {
	text := fmt.Sprintf("%s would take about %s, and Options.Memory is %s", e.What, InBytes(e.Bytes), InBytes(e.Budget))
	if e.Advice != "" {
		text += ": " + e.Advice
	}
	return text
}

// InBytes words a size to three digits, as in 1.25 GB.
func InBytes(size float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"}
	for size >= 999.5 && len(units) > 1 {
		size, units = size/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}
