# report and plot: findings, tables, charts and the HTML page.
tool_sources += \
	src/analysis/cohort.c src/analysis/cohort.h \
	src/analysis/contest.c \
	src/analysis/findings.c src/analysis/findings.h \
	src/analysis/findings_best.c src/analysis/findings_cohort.c \
	src/analysis/findings_contention.c src/analysis/findings_doubt.c \
	src/analysis/ranking.c src/analysis/ranking.h \
	src/cli/plot.c src/cli/report.c \
	src/render/chart.c src/render/chart.h \
	src/render/chart_data.c src/render/chart_data.h \
	src/render/chart_draw.c \
	src/render/chart_scale.c src/render/chart_scale.h \
	src/render/escape.c src/render/escape.h \
	src/render/html.c \
	src/render/latency_view.c src/render/latency_view.h \
	src/render/markdown.c \
	src/render/page.c src/render/page.h \
	src/render/result_charts.c src/render/result_charts.h src/render/result_charts_locks.c \
	src/render/result_charts_numa.c src/render/result_charts_sweeps.c \
	src/render/result_detail.c src/render/result_export.c src/render/result_hgrm.c \
	src/render/result_parts.h src/render/result_runs.c src/render/result_tables.c \
	src/render/result_view.c src/render/result_view.h \
	src/render/table.c src/render/table.h \
	src/render/terminal.c \
	src/render/view.c src/render/view.h

# The HTML page's style and script are compiled in, as lists of character constants.
embed_file = LC_ALL=C od -An -v -to1 | sed "s/[0-7][0-7]*/'\\\\&',/g"
src/render/html.$(OBJEXT): page.css.inc page.js.inc
page.css.inc: src/render/page.css
	$(AM_V_GEN)<$(srcdir)/src/render/page.css $(embed_file) >$@
page.js.inc: src/render/page.js
	$(AM_V_GEN)<$(srcdir)/src/render/page.js $(embed_file) >$@
EXTRA_DIST += src/render/page.css src/render/page.js
CLEANFILES += page.css.inc page.js.inc

plotdir = $(pkgdatadir)/scripts
dist_plot_SCRIPTS = scripts/plot
gnuplotdir = $(plotdir)/gnuplot
dist_gnuplot_DATA = scripts/gnuplot/axes.gp scripts/gnuplot/chart.gp scripts/gnuplot/heat.gp \
	scripts/gnuplot/lines.gp scripts/gnuplot/page.gp scripts/gnuplot/read.gp \
	scripts/gnuplot/rows.gp scripts/gnuplot/style.gp

made_up_sources = tests/report/made_up.c tests/report/made_up.h
check_PROGRAMS += tests/report/make_up
tests_report_make_up_SOURCES = tests/report/make_up.c $(made_up_sources)
if HAVE_CMOCKA
check_PROGRAMS += tests/unit/findings_test
tests_unit_findings_test_SOURCES = tests/unit/findings_test.c $(made_up_sources)
TESTS += tests/unit/findings_test
endif
TESTS += tests/cli/report.bats tests/cli/plot.bats
EXTRA_DIST += tests/cli/report.bats tests/cli/plot.bats tests/cli/report.bash \
	tests/ci/html.sh tests/report/use_page.js

dist_man_MANS += man/lockbench-report.1 man/lockbench-plot.1
dist_doc_DATA += docs/choosing.md

EXTRA_DIST += bench/scale.sh
bench_targets += bench-scale
bench-scale: lockbench tests/report/make_up
	$(test_environment) $(srcdir)/bench/scale.sh
