# Guards, condition variables and the other primitives, their workloads, and the examples.
