# Guards, condition variables and the other primitives, their workloads, and the examples.

# The example plugins. `make` leaves them in examples/plugins/.libs/; their sources are installed.
pluginexamplesdir = $(docdir)/examples/plugins
dist_pluginexamples_DATA = examples/plugins/adapter.hpp examples/plugins/boost_upgrade_mutex.cpp \
	examples/plugins/skeleton.c examples/plugins/std_shared_mutex.cpp \
	examples/plugins/tbb_spin_rw.cpp
if BUILD_TOOL
noinst_LTLIBRARIES += examples/plugins/skeleton.la
examples_plugins_skeleton_la_LDFLAGS = $(plugin_ldflags)
if HAVE_CXX17
noinst_LTLIBRARIES += examples/plugins/std_shared_mutex.la
examples_plugins_std_shared_mutex_la_SOURCES = examples/plugins/std_shared_mutex.cpp
examples_plugins_std_shared_mutex_la_LDFLAGS = $(plugin_ldflags)
endif
if HAVE_BOOST
noinst_LTLIBRARIES += examples/plugins/boost_upgrade_mutex.la
examples_plugins_boost_upgrade_mutex_la_SOURCES = examples/plugins/boost_upgrade_mutex.cpp
examples_plugins_boost_upgrade_mutex_la_LDFLAGS = $(plugin_ldflags)
examples_plugins_boost_upgrade_mutex_la_LIBADD = $(BOOST_LIBS)
endif
if HAVE_TBB
noinst_LTLIBRARIES += examples/plugins/tbb_spin_rw.la
examples_plugins_tbb_spin_rw_la_SOURCES = examples/plugins/tbb_spin_rw.cpp
examples_plugins_tbb_spin_rw_la_LDFLAGS = $(plugin_ldflags)
examples_plugins_tbb_spin_rw_la_LIBADD = $(TBB_LIBS)
endif
endif
