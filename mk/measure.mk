# run, list and topo: from a workload to a result file.
tool_sources += src/base/alloc.c
