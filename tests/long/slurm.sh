#!/usr/bin/env bash
# scripts/lockbench.sbatch on a Slurm of one node, which this starts on loopback.
. "$SRCDIR/tests/ci/lib.bash"

((EUID == 0)) || skip "slurmd needs root"
PATH=$PATH:/usr/sbin
# Slurm listens on every address unless it is in a network of its own.
if [[ ${1-} != isolated ]]; then
    exec unshare --net --uts --pid --mount-proc --fork --kill-child "$0" isolated
fi
ip link set lo up
# getaddrinfo gives Slurm no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
hostname localhost

chmod 755 .
mkdir state spool
mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$PWD/munge.socket" \
    --pid-file munge.pid --seed-file munge.seed >munged.log 2>&1 &
eventually test -S munge.socket

export SLURM_CONF=$PWD/slurm.conf
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
NodeName=node1 NodeHostname=localhost NodeAddr=127.0.0.1 $(slurmd -C | grep -o 'CPUs=.*Core=[0-9]*')
PartitionName=all Nodes=node1 Default=YES
END
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D -N node1 >slurmd.log 2>&1 &
trap '(($? == 0)) || tail -n 20 ./*.log slurm-*.out' EXIT

is_idle() {
    [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]
}
eventually is_idle

submit() {
    timeout 120 sbatch --wait --nodes=1 "$SRCDIR/scripts/lockbench.sbatch" "$@"
}

echo '{"name": "sent", "mix": "0/0/100", "threads": "max"}' >'my workload.json'
submit 'my workload.json' -l 'pthread-mutex,tt*' -d 2ms -r 2
expect results/slurm-1/node1.json '.complete and .tags == {host: "node1", "slurm-job": "1"}'
expect results/slurm-1/node1.json "[.cases[] | [.workload, .threads, .status]] | unique ==
    [[\"sent\", $(nproc), \"ok\"]]"

! submit -l tiket || fail "a job whose run was refused did not fail"
grep -q 'no lock named' slurm-2.out || fail "the job's output lacks the cause"
