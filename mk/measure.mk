# run, list and topo: from a workload to a result file.
tool_sources += \
	src/base/alloc.c src/base/alloc.h \
	src/base/child.c src/base/child.h \
	src/base/document.c src/base/document.h \
	src/base/error.c src/base/error.h \
	src/base/input.c src/base/input.h \
	src/base/json.c src/base/json.h \
	src/base/option.h \
	src/base/output.c src/base/output.h \
	src/base/paths.c src/base/paths.h \
	src/base/random.h \
	src/base/record.c src/base/record.h \
	src/base/text.c src/base/text.h \
	src/base/units.c src/base/units.h \
	src/cli/command.c src/cli/command.h \
	src/cli/help.c \
	src/engine/instance.c src/engine/instance.h \
	src/result/histogram_json.c src/result/histogram_json.h \
	src/result/host.c src/result/host.h \
	src/result/result.c src/result/result.h \
	src/stats/histogram.c src/stats/histogram.h \
	src/stats/summary.c src/stats/summary.h \
	src/result/latency.c src/result/latency.h \
	src/result/members.c src/result/members.h \
	src/result/read.c src/result/read_case.c src/result/write.c \
	src/workload/params.c src/workload/params.h src/workload/params_parse.c \
	src/workload/settings.c \
	src/workload/plugin.c \
	src/workload/registry.c src/workload/registry.h

# Made here and not by configure, since `make prefix=...` may change the folders.
src/base/paths.$(OBJEXT): install-dirs.h
install-dirs.h: Makefile
	$(AM_V_GEN)printf '#define PKGDATADIR "%s"\n#define PKGLIBDIR "%s"\n' \
		'$(pkgdatadir)' '$(pkglibdir)' >$@
CLEANFILES += install-dirs.h

EXTRA_DIST += tests/cli/helpers.bash
