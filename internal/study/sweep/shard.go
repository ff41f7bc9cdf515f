package sweep

import (
	"cmp"
	"slices"
	"strings"
)

// TotalCost returns the sum of the jobs' costs.
func TotalCost(jobs []Job) (sum float64) {
	for _, job := range jobs {
		sum += job.Cost
	}
	return sum
}

func costliestFirst(jobs []Job) []Job {
	return slices.SortedFunc(slices.Values(jobs), func(a, b Job) int {
		return cmp.Or(cmp.Compare(b.Cost, a.Cost), strings.Compare(a.ID, b.ID))
	})
}

// Shards splits the jobs into parts whose costs differ by at most one job's. Each keeps the
// jobs' order.
func Shards(jobs []Job, count int) [][]Job {
	costs, shardOf := make([]float64, min(count, len(jobs))), map[string]int{}
	for _, job := range costliestFirst(jobs) {
		lightest := slices.Index(costs, slices.Min(costs))
		shardOf[job.ID] = lightest
		costs[lightest] += job.Cost
	}
	shards := make([][]Job, count)
	for _, job := range jobs {
		shards[shardOf[job.ID]] = append(shards[shardOf[job.ID]], job)
	}
	return shards
}
