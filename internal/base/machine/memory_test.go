package machine

import (
	"testing"
	"testing/fstest"
)

func tree(files ...string) fstest.MapFS {
	root := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		root[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return root
}

func TestCgroupLimits(t *testing.T) {
	const (
		one  = "36 32 0:33 / /cg/memory rw shared:9 - cgroup cgroup rw,cpu,memory\n"
		two  = "42 32 0:39 / /cg\\0402 rw - cgroup2 cgroup2 rw\n"
		own  = "36 32 0:33 /docker/a /cg/memory ro - cgroup cgroup rw,memory\n"
		none = "9223372036854771712\n"
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          []string
		want           float64
	}{
		"a Slurm job above its step": {"9:pids:/x\n4:cpu,memory:/slurm/job/step\n0::/\n", one + two, []string{
			"cg/memory/memory.limit_in_bytes", none, "cg/memory/slurm/job/memory.limit_in_bytes", "500\n",
			"cg/memory/slurm/job/step/memory.limit_in_bytes", none, "cg/memory/x/memory.limit_in_bytes", "1\n"}, 500},
		"a group in a container": {"4:memory:/docker/a/b\n", own, []string{"cg/memory/memory.limit_in_bytes", "900\n", "cg/memory/b/memory.limit_in_bytes", "500\n"}, 500},
		"a group out of sight":   {"4:memory:/docker/a\n", own, []string{"cg/memory/memory.stat", "rss 1\nhierarchical_memory_limit 500\nhierarchical_memsw_limit 900\n"}, 500},
		"version 2, nested":      {"0::/a:b/c\n", two, []string{"cg 2/a:b/memory.max", "500\n", "cg 2/a:b/c/memory.max", "max\n"}, 500},
		"version 2, a container": {"0::/\n", two, []string{"cg 2/memory.max", "500\n"}, 500},
		"another's mount":        {"4:memory:/docker/ab\n", own, []string{"cg/memory/memory.limit_in_bytes", "500\n"}, unlimited},
		"no Linux":               {want: unlimited},
	} {
		if got := cgroupLimit(tree(append(c.files, "proc/self/cgroup", c.groups, "proc/self/mountinfo", c.mounts)...)); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestUlimitLeavesWhatIsNotReserved(t *testing.T) {
	t.Setenv("MALLOC_ARENA_MAX", "")
	for _, c := range []struct {
		addresses, data, maps string
		want                  float64
	}{
		{"unlimited", "unlimited", "", unlimited},
		{"2147483648", "unlimited", "", (2048 - 1024 - 64 + 10) << 20},
		{"2147483648", "unlimited", "/lib/libc.so.6", (2048 - 1024 - 64 + 10 - 2*65) << 20},
		{"2147483648", "268435456", "/lib/libc.so.6", (256 - 100 + 10 - 2) << 20},
		{"1073741824", "unlimited", "", leastRoom},
	} {
		root := tree("proc/self/maps", c.maps, "proc/self/status", "VmSize:\t 1048576 kB\nVmData:\t 102400 kB\nThreads:\t5\n",
			"proc/self/limits", "Max data size  "+c.data+"  unlimited  bytes\nMax stack size  1048576  unlimited  bytes\nMax address space  "+c.addresses+"  unlimited  bytes\n")
		if got := ulimit(root, 10<<20, 7); got != c.want {
			t.Errorf("%v: got %g", c, got)
		}
	}
}

func TestAnInheritedSlurmLimitRefusesNothing(t *testing.T) {
	t.Setenv("SLURM_CPUS_ON_NODE", "2")
	for _, c := range []struct {
		perNode, perCPU string
		want            float64
	}{
		{"", "", unlimited}, {"4096", "", 4096 << 20}, {"", "8", 16 << 20},
		{"4096", "8", 4096 << 20}, {"8", "2048", 4096 << 20},
		{"0", "8", unlimited}, // --mem 0 is the whole node
	} {
		t.Setenv("SLURM_MEM_PER_NODE", c.perNode)
		t.Setenv("SLURM_MEM_PER_CPU", c.perCPU)
		if got := slurmLimit(); got != c.want {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
