# ab and compare: the regression gate.
tool_sources += \
	src/analysis/baselines.c src/analysis/baselines.h \
	src/analysis/case_index.c src/analysis/case_index.h \
	src/analysis/comparison.c src/analysis/comparison.h \
	src/analysis/comparison_read.c src/analysis/comparison_write.c \
	src/analysis/gauge.c src/analysis/gauge.h \
	src/analysis/paired.c src/analysis/paired.h \
	src/analysis/saved.c src/analysis/saved.h \
	src/analysis/allowance.c src/analysis/allowance.h \
	src/analysis/sighting.c src/analysis/sighting.h \
	src/analysis/thresholds.c src/analysis/thresholds.h src/analysis/thresholds_read.c \
	src/analysis/unpaired.c src/analysis/unpaired.h \
	src/analysis/verdict.c src/analysis/verdict.h \
	src/cli/ab.c src/cli/ab_plan.c src/cli/ab_plan.h src/cli/ab_rounds.c src/cli/ab_rounds.h \
	src/cli/compare.c \
	src/cli/judging.c src/cli/judging.h \
	src/render/comparison_chart.c src/render/comparison_junit.c src/render/comparison_page.c \
	src/render/comparison_text.c src/render/comparison_text.h \
	src/render/comparison_view.c src/render/comparison_view.h \
	src/render/trend.c src/render/trend.h \
	src/stats/distribution.c src/stats/distribution.h \
	src/stats/estimate.h \
	src/stats/level.c src/stats/level.h \
	src/stats/sign.c src/stats/sign.h \
	src/stats/slope.c src/stats/slope.h

thresholdsdir = $(pkgdatadir)/thresholds
dist_thresholds_DATA = thresholds/default.json
dist_man_MANS += man/lockbench-ab.1 man/lockbench-compare.1 man/lockbench-thresholds.5 \
	man/lockbench-gate.7
dist_doc_DATA += docs/gating.md

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/inference_test tests/unit/gate_simulation_test
TESTS += tests/unit/inference_test tests/unit/gate_simulation_test
endif
gate_bats = tests/cli/ab.bats tests/cli/compare.bats tests/cli/compare_host.bats \
	tests/cli/recipes.bats tests/cli/thresholds.bats
TESTS += $(gate_bats)
EXTRA_DIST += $(gate_bats) tests/gate/helpers.bash tests/gate/planted.c

EXTRA_DIST += bench/gate.sh
bench_targets += bench-gate
bench-gate: lockbench
	@$(test_environment) $(srcdir)/bench/gate.sh
