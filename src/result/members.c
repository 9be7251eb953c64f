#include "result/members.h"

#include "result/result.h"

const struct member case_members[] = {
    MEMBER(struct case_result, lock),
    MEMBER(struct case_result, workload),
    MEMBER(struct case_result, family),
    MEMBER(struct case_result, flat),
    MEMBER(struct case_result, floor),
    MEMBER(struct case_result, domain_count),
    {0},
};

#define METRIC(key, metric)                                                                        \
    {                                                                                              \
        key, offsetof(struct repeat_result, metrics[metric]), MEMBER_NUMBER                        \
    }

const struct member repeat_members[] = {
    METRIC("seconds", METRIC_SECONDS),
    METRIC("p50_ns", METRIC_P50),
    METRIC("p90_ns", METRIC_P90),
    METRIC("p99_ns", METRIC_P99),
    METRIC("p999_ns", METRIC_P999),
    METRIC("max_ns", METRIC_MAX),
    METRIC("longest_gap_ns", METRIC_GAP),
    METRIC("jain", METRIC_JAIN),
    METRIC("cpus_busy", METRIC_CPUS_BUSY),
    METRIC("unserved", METRIC_UNSERVED),
    METRIC("core_ns", METRIC_CORE),
    METRIC("hop_ns", METRIC_HOP),
    {0},
};

const struct member thread_members[] = {
    MEMBER(struct thread_result, domain),         MEMBER(struct thread_result, wait_samples),
    MEMBER(struct thread_result, mean_wait_ns),   MEMBER(struct thread_result, max_wait_ns),
    MEMBER(struct thread_result, longest_gap_ns), MEMBER(struct thread_result, starved_repeats),
    MEMBER(struct thread_result, cpu_seconds),    {0},
};

const struct member handoff_members[] = {
    MEMBER(struct handoffs, same_thread),
    MEMBER(struct handoffs, same_domain),
    MEMBER(struct handoffs, cross_domain),
    {0},
};

const struct member switch_members[] = {
    MEMBER(struct case_result, voluntary_switches),
    MEMBER(struct case_result, involuntary_switches),
    {0},
};

const struct member achieved_members[] = {
    MEMBER(struct achieved, mean_ns),
    MEMBER(struct achieved, samples),
    {0},
};

const struct member attempt_members[] = {
    MEMBER(struct attempts, tried),
    MEMBER(struct attempts, succeeded),
    {0},
};
