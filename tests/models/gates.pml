/* locks/upgrade/gates.h: a mutex and two condition variables. */
#define GATE1 1
#define GATE2 2

bool mutex;

inline mutex_lock()
{
    atomic { !mutex -> mutex = true }
}

inline gate_wait(gate)
{
    atomic { sleeps_on[_pid] = gate; mutex = false }
    await_waking(late);
    mutex_lock()
}
