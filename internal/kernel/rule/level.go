package rule

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
)

// levelSteps holds the least ratio of each level. Powers of ten are exact.
var levelSteps = func() (steps [MostLevel + 1]float64) {
	tenths := [10]float64{
		1, 1.2589254117941672, 1.5848931924611135, 1.9952623149688796, 2.5118864315095801,
		3.1622776601683793, 3.9810717055349725, 5.0118723362727229, 6.3095734448019325, 7.9432823472428150,
	}
	for level := range steps {
		steps[level] = math.Pow10(level/10) * tenths[level%10]
	}
	return steps
}()

func levelOf(ratio float64) int {
	// A float's bits are 2^52 times its binary logarithm, or up to 0.09 less, so this is at most one too low.
	level := min(max((int64(math.Float64bits(ratio)>>20)-1023<<32)*789_100>>50, 0), MostLevel-1)
	return int(level) + int(bitwise.Bit(levelSteps[level+1] <= ratio))
}

// LevelStep returns the least ratio of the total power to the noise that has a level.
func LevelStep(level int) float64 { return levelSteps[min(level, MostLevel)] }

// LevelBetween answers a question for levels from two bounds on that ratio, if they leave no doubt.
func (q Question) LevelBetween(low, high float64) (answer int32, sure bool) {
	level := levelOf(high)
	if level < q.Least {
		return None, true
	}
	return int32(level), levelSteps[level] <= low
}
