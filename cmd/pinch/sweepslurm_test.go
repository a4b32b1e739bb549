//go:build linux

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

const slurmConfig = `ClusterName=pinchtest
SlurmctldHost=HOST(127.0.0.1)
SlurmctldPort=%d
SlurmdPort=%d
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=FOLDER/munge.socket
StateSaveLocation=FOLDER
SlurmdSpoolDir=FOLDER/spool
SlurmctldPidFile=FOLDER/slurmctld.pid
SlurmdPidFile=FOLDER/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=HOST NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=test Nodes=HOST Default=YES State=UP
`

// slurmHost returns the machine's name, or skips the test if a cluster cannot be started here on loopback alone.
func slurmHost(t *testing.T) string {
	if os.Getenv("PINCH_TEST_SLURM") == "" && os.Getenv("CI") != "true" {
		t.Skip("set PINCH_TEST_SLURM=1 to start a one-node Slurm cluster")
	}
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch", "sinfo", "squeue", "scancel"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed; Debian's packages are slurmctld, slurmd, slurm-client and munge", program)
		}
	}
	if os.Getuid() != 0 {
		t.Skip("Slurm's daemons need root")
	}
	// With NoInAddrAny, the daemons listen on the address of the machine's name.
	host, _ := os.Hostname()
	addresses, _ := net.LookupIP(host)
	if len(addresses) == 0 || slices.ContainsFunc(addresses, func(ip net.IP) bool { return ip.To4() != nil && ip.String() != "127.0.0.1" }) {
		t.Skipf("the name %s stands for %v, so Slurm would not listen on 127.0.0.1 alone", host, addresses)
	}
	host, _, _ = strings.Cut(host, ".")
	return host
}

// freePort looks below the ports that the system gives out by itself, so that none is taken in the meantime.
func freePort(t *testing.T, from int) int {
	for port := from; port < from+1000; port++ {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil && listener.Close() == nil {
			return port
		}
	}
	t.Fatal("no port is free")
	return 0
}

// startSlurm starts a cluster that shares nothing with the machine's own, and returns the environment that leads to it.
func startSlurm(t *testing.T) []string {
	host := slurmHost(t)
	folder, err := os.MkdirTemp("", "slurm") // short, since it holds sockets
	s := &sweepSite{TB: t, folder: folder}
	s.check(err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	s.check(os.Chmod(folder, 0o755))
	s.env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SLURM_") || strings.HasPrefix(v, "SBATCH_") })
	s.env = append(s.env, "SLURM_CONF="+filepath.Join(folder, "slurm.conf"))
	port := freePort(t, 20000+2*(os.Getpid()%4000))
	s.write("slurm.conf", strings.NewReplacer("HOST", host, "FOLDER", folder).Replace(fmt.Sprintf(slurmConfig, port, freePort(t, port+1))))
	s.check(os.WriteFile(filepath.Join(folder, "munge.key"), []byte(rand.Text()+rand.Text()), 0o600))

	start := func(words ...string) {
		log, err := os.Create(filepath.Join(folder, words[0]+".log"))
		s.check(err)
		daemon := s.command(words...)
		daemon.Stdout, daemon.Stderr, daemon.SysProcAttr = log, log, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		s.check(daemon.Start())
		t.Cleanup(func() {
			_, _, _ = daemon.Process.Kill(), daemon.Wait(), log.Close()
			if t.Failed() {
				t.Logf("%s:\n%s", words[0], s.read(words[0]+".log"))
			}
		})
	}
	start("munged", "--foreground", "--socket="+folder+"/munge.socket", "--key-file="+folder+"/munge.key", "--pid-file="+folder+"/munge.pid", "--seed-file="+folder+"/munge.seed")
	s.await("munged", func() bool { return s.read("munge.pid") != "" })
	start("slurmctld", "-D")
	s.await("slurmctld", func() bool { return strings.Contains(s.read("slurmctld.log"), "Running as primary") })
	start("slurmd", "-D", "-N", host)
	s.await("an idle node", func() bool {
		state, _ := s.command("sinfo", "--noheader", "--format=%t").Output()
		return string(state) == "idle\n"
	})
	t.Cleanup(func() { _ = s.command("scancel", "--partition=test").Run() })
	return s.env
}

func TestSweepOnSlurm(t *testing.T) {
	t.Parallel()
	env := startSlurm(t)
	const flags = "--samples 20 --param c1=1u,2u --limit half=:1m"
	plain, odd := newSweepSite(t, t.TempDir()), newSweepSite(t, filepath.Join(t.TempDir(), awkward))
	plain.env, odd.env = env, env
	drain := func() {
		plain.await("the jobs", func() bool {
			jobs, err := plain.command("squeue", "--noheader").Output()
			return err == nil && len(jobs) == 0
		})
	}

	odd.run(0, "", sweepOf(flags+" --table local.csv -r local.npz")...)
	odd.run(0, "with 3 tasks", append(sweepOf(flags+" -r out.npz --slurm 3 -j 1 --sbatch=--time=5"), "--table", awkward)...)

	// Slurm lets an option override the script's, so the second task never runs.
	plain.run(0, "", sweepOf(flags+" --table local.csv")...)
	plain.run(0, "array.sh", sweepOf(flags+" --table out.csv --slurm 3 --dry-run")...)
	plain.run(0, "", "sbatch", "--array=1,3", "out.csv.journal/array.sh")
	drain()
	odd.same(awkward, "local.csv")
	odd.same("out.npz", "local.npz")
	plain.run(1, "shard 2/3 is missing", sweepOf(flags+" --table out.csv --merge")...)

	plain.run(1, "sbatch did not take.*partition", sweepOf(flags+" --table out.csv --slurm 3 --resume --sbatch=--partition=none")...)
	plain.run(0, "yield", sweepOf(flags+" --table out.csv --slurm 3 --resume --wait")...)
	plain.same("out.csv", "local.csv")
	first, second := plain.read("out.csv.journal/task-1.log"), plain.read("out.csv.journal/task-2.log")
	if !strings.Contains(first, "did 0 runs") || !strings.Contains(second, "did 13 runs") {
		t.Errorf("the tasks report %q and %q", first, second)
	}
	drain()
}
